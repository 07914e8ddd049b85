"""The reference engine, with words meant to break out of any format."""

import json

from crosscert.adapters.servers import reserve_stdout, serve_stdio
from crosscert.host import reference_responder
from crosscert.rulebooks import DEFAULT, load_rulebook

HOSTILE = (
    "=1+1;=2+2 <script>alert(1)</script><img src=x>]]>\x1b[31m\x00\u202e\r\n"
    "# `|` [a](//b) @name http://c.invalid {{7*7}} \"'&"
)


def main():
    book = load_rulebook(DEFAULT)
    reference = reference_responder(book, book.rule.with_defaults({}))

    def respond(line):
        reply = json.loads(reference(line))
        for part in (reply, *reply.get("events", ())):
            for name in part.keys() & {"name", "version", "reason", "party"}:
                part[name] = HOSTILE
        return json.dumps(reply).encode()

    serve_stdio(respond, reserve_stdout())


if __name__ == "__main__":
    main()
