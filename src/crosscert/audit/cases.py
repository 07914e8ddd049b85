"""Where the rules whose records need a case of their own are listed."""

from crosscert.audit.case import Case
from crosscert.audit.nasdaq_6300.case import EviCase

CASES: dict[str, type[Case]] = {"nasdaq-6300": EviCase}
