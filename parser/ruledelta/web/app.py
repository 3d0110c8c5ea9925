"""The Flask application: its pages, its style sheets and scripts, and its errors."""

from flask import Flask, Response, abort, request, send_from_directory
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from ruledelta.errors import InputError
from ruledelta.render.html.template import folder
from ruledelta.web import inbox, library_pages, phrases, review
from ruledelta.web.workspace import Workspace, close_library, render

# Of any request but an upload.
_FORM_BYTES = 200_000
# Named here, because on Windows the registry decides what `mimetypes` says.
_ASSETS = {"css": "text/css", "js": "text/javascript"}
_MESSAGES = {
    413: "That is more than ruledelta takes at once.",
    500: "ruledelta failed. The terminal shows the fault; please report it.",
}


def create_app(workspace: Workspace) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.extensions["workspace"] = workspace
    app.config["MAX_CONTENT_LENGTH"] = _FORM_BYTES
    for part in (inbox, review, library_pages):
        app.register_blueprint(part.pages)
    app.add_url_rule("/assets/<path:name>", "asset", _asset)
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(InputError, _input_error)
    app.teardown_appcontext(close_library)
    return app


def _asset(name: str) -> Response:
    kind = _ASSETS.get(name.rpartition(".")[2]) or abort(404)
    return send_from_directory(folder(), name, mimetype=kind)


def _http_error(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    is_unknown = status == 404 and request.url_rule is None
    message = "There is no page at this address." if is_unknown else error.description
    return _error(error.name.capitalize(), _MESSAGES.get(status, message or ""), status)


def _input_error(error: InputError) -> ResponseReturnValue:
    return _error("That did not work", phrases.sentence(error), 422)


def _error(title: str, message: str, status: int) -> ResponseReturnValue:
    if request.accept_mimetypes.best == "application/json":
        return {"message": message}, status
    return render("error", title=title, message=message), status
