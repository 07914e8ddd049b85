"""Measure the kit against a catalogue of engines. Exits 1 if a target is missed."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor

from calibration.faults import measure_faults
from calibration.lawful import measure_lawful
from calibration.limits import measure_limits
from crosscert.days.seeding import DEFAULT_SEED
from crosscert.rulebooks import DEFAULT, load_rulebook

PARTS = ("faults", "lawful", "limits")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m calibration", description=__doc__)
    parser.add_argument("part", nargs="?", choices=PARTS, help="default: all")
    parser.add_argument("--rulebook", default=DEFAULT)
    parser.add_argument("--match", default="", help="only engines whose name holds this")
    parser.add_argument("--seed", type=int, default=DEFAULT_SEED, help="of the faults' days")
    parser.add_argument(
        "--whole", action="store_true", help="every generated day in each lawful certification"
    )
    parser.add_argument("--verbose", action="store_true", help="a line for every engine")
    arguments = parser.parse_args()
    rulebook = load_rulebook(arguments.rulebook)
    if arguments.part == "limits" and rulebook.name != DEFAULT:
        parser.error(f"only {DEFAULT} has limits")
    met = True
    with ProcessPoolExecutor() as pool:
        if arguments.part in (None, "faults"):
            met &= measure_faults(
                rulebook, pool, arguments.match, arguments.seed, verbose=arguments.verbose
            )
        if arguments.part in (None, "lawful"):
            met &= measure_lawful(rulebook, pool, arguments.match, whole=arguments.whole)
        if arguments.part in (None, "limits") and rulebook.name == DEFAULT:
            met &= measure_limits(pool, arguments.match)
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
