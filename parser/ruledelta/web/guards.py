"""What keeps other sites, and other users of this machine, out of the workspace.

Every address starts with the token, and there is no cookie: a browser would send a cookie to any
other port of this machine too.
"""

import hmac
import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Response

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    # "no-referrer" would make the browser send its own forms with "Origin: null".
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_OWN_HOST = re.compile(r"(?:127\.0\.0\.1|localhost)(?::\d+)?")


def guarded(app: WSGIApplication, token: str) -> WSGIApplication:
    def application(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        given, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if refusal := _refusal(environ, hmac.compare_digest(given.encode(), token.encode())):
            response = Response(f"{refusal}\n", 403)
        else:
            environ |= {"SCRIPT_NAME": f"/{token}", "PATH_INFO": slash + rest}
            response = Response.from_app(app, environ)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response(environ, start)

    return application


def _refusal(environ: WSGIEnvironment, has_token: bool) -> str | None:
    host = environ.get("HTTP_HOST", "")
    if not _OWN_HOST.fullmatch(host):
        return "ruledelta answers only as 127.0.0.1 or localhost."
    if not has_token:
        return "Open the address that `ruledelta serve` printed. Each start has a new one."
    is_own = (
        environ.get("HTTP_ORIGIN", f"http://{host}") == f"http://{host}"
        and environ.get("HTTP_SEC_FETCH_SITE", "same-origin") == "same-origin"
    )
    if environ["REQUEST_METHOD"] not in ("GET", "HEAD") and not is_own:
        return "ruledelta takes changes only from its own pages."
    return None
