"""What our HTML pages share: templates, escaping, and a policy that lets a page load nothing.

Every value put in a template is made printable and then escaped, whoever wrote it.
"""

from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from hashlib import sha256
from importlib import resources
from urllib.parse import quote

from jinja2 import Environment, FunctionLoader, StrictUndefined, Template
from markupsafe import Markup

from crosscert.contract.words import count, printable


def template(name: str) -> Template:
    return _environment().get_template(name)


def render_page(name: str, styles: Sequence[str], script_file: str = "", **values: object) -> bytes:
    style = "".join(map(_source, ("page.css", "chart.css", *styles)))
    script = _source(script_file) if script_file else ""
    policy = (
        f"default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; "
        f"style-src {_hash(style)}; script-src {_hash(script)}"
    )
    page = template(name).render(
        style=Markup(style), script=Markup(script), policy=policy, **values
    )
    return page.encode()


def _source(name: str) -> str:
    return (resources.files("crosscert.reports") / "templates" / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


def _finalize(value: object) -> object:
    # Markup is a subclass of str, and has been through here already.
    return printable(value) if type(value) is str else value


def _anchor(kind: str, *ids: str) -> str:
    return f"{kind}-{'/'.join(quote(id, safe='') for id in ids)}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(_source),
        autoescape=True,
        finalize=_finalize,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # each template is used in one run, so compiling is most of its cost
    )
    environment.globals.update(anchor=_anchor, count=count)
    return environment
