"""Serve a catalogued engine on stdio: python -m calibration.serve NAME [RULEBOOK]"""

import sys

from calibration.catalogue import catalogue
from crosscert.adapters.responders import object_responder
from crosscert.adapters.servers import reserve_stdout, serve_stdio
from crosscert.rulebooks import DEFAULT, load_rulebook


def main(name: str, rulebook: str = DEFAULT) -> None:
    book = load_rulebook(rulebook)
    faults, lawful = catalogue(book.name)
    engines = {each.name: (each.build, each.readings) for each in faults}
    engines |= {each.name: (each.build, {}) for each in lawful}
    if name not in engines:
        sys.exit(f"no engine is named {name!r}")
    build, readings = engines[name]
    serve_stdio(object_responder(build(book.rule.with_defaults(readings))), reserve_stdout())


if __name__ == "__main__":
    main(*sys.argv[1:])
