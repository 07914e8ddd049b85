"""Flags that several commands share, and how they combine with `[tool.crosscert]`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from crosscert.adapters.transport import DEFAULT_TIMEOUT
from crosscert.cli.config import Config
from crosscert.contract.errors import UsageError
from crosscert.rulebooks import DEFAULT, Rulebook, load_rulebook

if TYPE_CHECKING:
    from crosscert.certify.target import Target

DEFAULT_OUT = "crosscert-results"

CommandFlag = Annotated[
    str | None,
    Option("--command", metavar="CMD", help="A program that speaks the protocol on stdio."),
]
EngineFlag = Annotated[
    str | None,
    Option("--engine", metavar="MODULE:NAME", help="A Python class, run under a frozen clock."),
]
UrlFlag = Annotated[
    str | None, Option("--url", metavar="URL", help="A server that speaks the protocol over HTTP.")
]
HeaderFlag = Annotated[
    list[str] | None,
    Option(
        "--header",
        metavar="'NAME: VALUE'",
        help="An HTTP header, kept out of the evidence. ${VAR} is read from the environment.",
    ),
]
ClientCertFlag = Annotated[
    str | None,
    Option("--client-cert", metavar="FILE", help="A PEM certificate to show to an HTTPS server."),
]
ClientKeyFlag = Annotated[
    str | None, Option("--client-key", metavar="FILE", help="Its key, if in a file of its own.")
]
WithoutFlag = Annotated[
    list[str] | None,
    Option(
        "--without",
        metavar="SYSTEM",
        help="Put billing, clearing or feed out of scope, for a partial verdict. Repeatable.",
    ),
]
TimeoutFlag = Annotated[
    float | None,
    Option(
        "--timeout",
        metavar="SECONDS",
        help=f"How long to wait for each reply.  [default: {DEFAULT_TIMEOUT:g}]",
    ),
]
RulebookFlag = Annotated[
    str | None, Option("--rulebook", metavar="NAME", help=f"Which rule.  [default: {DEFAULT}]")
]
ReadingFlag = Annotated[
    list[str] | None,
    Option(
        "--reading",
        metavar="NAME=VALUE",
        help="Judge by this reading, whatever is declared. Repeatable.",
    ),
]
OutFlag = Annotated[
    Path | None, Option("--out", metavar="DIR", help=f"Where to write.  [default: {DEFAULT_OUT}]")
]


def pick_rulebook(flag: str | None, config: Config) -> Rulebook:
    return load_rulebook(flag or config.rulebook or DEFAULT)


def pick_out(flag: Path | None, config: Config) -> Path:
    return flag or Path(config.out or DEFAULT_OUT)


def pick_readings(
    flags: Sequence[str] | None, config: Config, rulebook: Rulebook
) -> dict[str, str]:
    given: dict[str, str] = {}
    for flag in flags or ():
        name, equals, value = (part.strip() for part in flag.partition("="))
        if not equals:
            raise UsageError(f"--reading {flag!r} is not NAME=VALUE")
        if given.setdefault(name, value) != value:
            raise UsageError(f"--reading gives {name} two different values")
    # The file's readings belong to the file's rulebook.
    configured = config.reading if rulebook.name == (config.rulebook or DEFAULT) else {}
    readings = {**configured, **given}
    rulebook.rule.check_readings(readings)
    return readings


def pick_without(flags: Sequence[str] | None, config: Config) -> tuple[str, ...]:
    return tuple(sorted({each.strip().lower() for each in flags or config.without}))


def pick_target(
    command: str | None,
    engine: str | None,
    url: str | None,
    headers: Sequence[str] | None,
    timeout: float | None,
    client_cert: str | None,
    client_key: str | None,
    config: Config,
) -> "Target":
    from crosscert.certify.target import choose_target

    if command is None and engine is None and url is None:
        command, engine, url = config.command, config.engine, config.url
    if client_cert is None and client_key is None and url is not None:
        client_cert, client_key = config.client_cert, config.client_key
    return choose_target(
        command=command,
        engine=engine,
        url=url,
        client_cert=client_cert,
        client_key=client_key,
        headers=headers or (config.header if url is not None else ()),
        timeout=next(
            each for each in (timeout, config.timeout, DEFAULT_TIMEOUT) if each is not None
        ),
    )
