"""How to talk to one venue's FIX gateway: `[tool.crosscert.fix]`."""

import os
import re
from typing import Literal

from msgspec import Struct

from crosscert.contract.errors import UsageError
from crosscert.contract.words import clip

Tags = dict[int, str | int]

MEMBER = "{member}"
ON_BEHALF_OF = 115
# What frames a message or says what is being tested.
KITS_TAGS = frozenset({8, 9, 10, 11, 34, 35, 37, 38, 41, 44, 49, 52, 54, 56, 60, 112})
SECRET_TAGS = frozenset({91, 96, 554, 925, 1402, 1404})


class FixSettings(Struct, frozen=True, kw_only=True, rename="kebab", forbid_unknown_fields=True):
    """In any text, `${NAME}` is read from the environment and `{member}` is the member."""

    address: str | None = None
    version: Literal["4.2", "4.4"] | None = None  # whichever the gateway takes, if not given
    sender: str = "CROSSCERT"  # with `{member}` in it, each member has a session of its own
    target: str = "VENUE"
    member_tag: int | None = None
    username: str | None = None
    password: str | None = None
    sending_time: Literal["real", "scenario"] | None = None
    logon_tags: Tags = {}
    order_tags: Tags = {}  # on new orders and on changes
    cancel_tags: Tags = {}

    @property
    def carrier(self) -> int | None:
        """The tag that names the member, where the session alone does not."""
        return self.member_tag or (None if MEMBER in self.sender else ON_BEHALF_OF)

    def check(self) -> None:
        split_address(self.address or "")
        named = {"sender": self.sender, "target": self.target}
        named |= {"username": self.username or "-", "password": self.password or "-"}
        for key, tags in (
            ("member-tag", {} if self.member_tag is None else {self.member_tag: "-"}),
            ("logon-tags", self.logon_tags),
            ("order-tags", self.order_tags),
            ("cancel-tags", self.cancel_tags),
        ):
            for tag, value in tags.items():
                if tag <= 0 or tag in KITS_TAGS:
                    raise UsageError(f"[tool.crosscert.fix]: `{key}` cannot set tag {tag}")
                named[f"{key}.{tag}"] = str(value)
        for key, text in named.items():
            if not re.fullmatch("[ -~]+", expand(text, "-")):
                # The value is not repeated, since it may be a secret.
                raise UsageError(f"[tool.crosscert.fix]: `{key}` is empty, or not plain ASCII")

    def secrets(self, member: str) -> set[str]:
        """The password, and what the environment gives to any of the venue's own tags."""
        texts = [self.password] if self.password else []
        texts += [
            str(value)
            for tags in (self.logon_tags, self.order_tags, self.cancel_tags)
            for tag, value in tags.items()
            if tag in SECRET_TAGS or "${" in str(value)
        ]
        return {expand(text, member) for text in texts}


def expand(text: str | int, member: str) -> str:
    def value(found: re.Match[str]) -> str:
        name = (found[1] or "").replace(MEMBER, member)
        if name and name not in os.environ:
            if member == "-" and name != found[1]:  # which members there will be is not yet known
                return member
            raise UsageError(
                f"[tool.crosscert.fix] uses the environment variable {clip(name)}, which is not set"
            )
        return os.environ[name] if name else member

    return re.sub(r"\$\{((?:\w|\{member\})+)\}|\{member\}", value, str(text))


def split_address(address: str) -> tuple[str, int]:
    found = re.fullmatch(r"(?:\[([0-9A-Fa-f:.]+)\]|([\w.-]+)):([0-9]{1,5})", address, re.ASCII)
    if found is None or not 0 < int(found[3]) < 2**16:
        raise UsageError("--fix is not HOST:PORT", "For example: --fix 127.0.0.1:9878")
    return found[1] or found[2], int(found[3])
