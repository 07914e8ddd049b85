"""Verifying a received folder or packed result, from start to finish."""

from dataclasses import dataclass
from pathlib import Path

from crosscert.contract.attestation import Seal
from crosscert.contract.result import Result, load_result
from crosscert.evidence.seal import read_seal
from crosscert.verify.derivation import NeedsOtherKit, Verification


@dataclass
class Checked:
    result: Result
    seal: Seal
    problems: list[str]  # what the evidence contradicts
    doubts: list[str]  # why this kit cannot tell
    caveats: list[str]  # what a reader must know beside the answer

    @property
    def exit_code(self) -> int:
        return 1 if self.problems else 3 if self.doubts else 0


def verify(path: Path, signers: Path | None = None) -> Checked:
    result, root, doubts = load_result(path), path if path.is_dir() else path.parent, []
    check = Verification(root, result)
    check.check_digests()
    try:
        check.derive_again()
    except NeedsOtherKit:
        doubts.append("It was made with other features than those installed here.")
    return Checked(result, read_seal(root, result), check.problems, doubts, check.caveats)
