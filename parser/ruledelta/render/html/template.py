"""Fills a template into one HTML file that holds its styles and script and may load nothing."""

import base64
import hashlib
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ruledelta.render import summary, wording
from ruledelta.render.html import evidence

_PACKAGE = Path(__file__).resolve().parents[2]


@cache
def folder() -> Path:
    """Inside the package in a wheel, and at the top of the repository in an editable install."""
    packaged = _PACKAGE / "templates"
    return packaged if packaged.is_dir() else _PACKAGE.parents[1] / "templates"


@cache
def environment() -> Environment:
    jinja = Environment(
        loader=FileSystemLoader(folder()),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    jinja.globals.update(evidence=evidence, summary=summary, wording=wording)
    return jinja


def fill(name: str, script_name: str, styles: list[str], footer: str, /, **context: object) -> str:
    """`name`.html with the named script and style sheets. `footer` is on every printed page."""
    style = "".join(_asset(f"{sheet}.css") for sheet in ("base", *styles))
    style += f'@page {{ @bottom-left {{ content: "{_css_string(footer)}"; }} }}\n'
    script = _asset(f"{script_name}.js")
    policy = (
        f"default-src 'none'; img-src data:; style-src '{_digest(style)}'; "
        f"script-src '{_digest(script)}'; base-uri 'none'; form-action 'none'"
    )
    template = environment().get_template(f"{name}.html")
    return template.render(style=Markup(style), script=Markup(script), policy=policy, **context)


def _asset(name: str) -> str:
    return (folder() / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _css_string(text: str) -> str:
    # The space ends the escape, and is not shown.
    return "".join(c if c.isascii() and c.isalnum() else f"\\{ord(c):x} " for c in text)
