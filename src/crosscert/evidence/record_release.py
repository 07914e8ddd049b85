"""Recording the installed editions as those of this version of the kit.

python -m crosscert.evidence.record_release
"""

import msgspec

from crosscert import __version__
from crosscert.days.seeding import DEFAULT_SEED, THOROUGH_FACTOR
from crosscert.evidence import editions
from crosscert.evidence.editions import Edition, Release
from crosscert.reports import REPORT_FILES
from crosscert.rulebooks import BUILT_IN, Rulebook, load_rulebook


def this_release() -> Release:
    return Release(
        version=__version__,
        reports=list(REPORT_FILES),
        editions={name: _edition(load_rulebook(name)) for name in BUILT_IN},
    )


def _edition(rulebook: Rulebook) -> Edition:
    days, readings = rulebook.days, rulebook.rule.with_defaults({})
    assert days is not None
    drawn = editions.drawn_days(rulebook, readings, DEFAULT_SEED, days.count, days.count)
    return Edition(
        rule=editions.rule_digest(rulebook),
        features=editions.features_digest(editions.installed_texts(rulebook)),
        planned=[days.count, days.count * THOROUGH_FACTOR],
        generator=days.generator,
        days={editions.readings_key(readings): " ".join(editions.block_digests(drawn))},
    )


def main() -> None:
    earlier = [each for each in editions.releases() if each.version != __version__]
    index = msgspec.json.encode([*earlier, this_release()])
    editions.INDEX.write_bytes(msgspec.json.format(index, indent=1) + b"\n")
    print(f"Recorded the editions of crosscert {__version__} in {editions.INDEX}")


if __name__ == "__main__":
    main()
