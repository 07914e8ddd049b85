"""What one file proves stands, whatever the files beside it lack."""

import pytest

from tests.audit.exports import as_csv
from tests.audit.the_day import case, changed, command, day, having, notes, of_type, row, with_rows

FEED = of_type("indicator", "cross_print")
BOOK = of_type("enter_buy", "enter_sell", "cancel")
OFFICE = of_type("reset", "pay_fee", "fee_charged", "advance")
REFUND = row("fee_refunded", "18:00:00", party="ACME-CORP", amount="400.00")
LOG = case("orders.log")["orders.log"].splitlines(keepends=True)
FLAWED_LOGS = {
    "a lost order": b"".join(LOG[:14] + LOG[16:]),
    "cut before the cross": b"".join(LOG[:-4]),
    "cut at noon": b"".join(LOG[:8]),
}
# The price falls by 1 percent and more in the final minute, and the cross prints all the same.
UNEXTENDED = [
    each | {"price": "21.00"} if each["at"][11:19] < "16:59:30" else each for each in FEED
]


@pytest.mark.parametrize("flaw", FLAWED_LOGS)
@pytest.mark.parametrize(
    ("feed", "broken"),
    [(FEED, []), (FEED[:20] + FEED[21:], ["indicator-schedule"]), (UNEXTENDED, ["extension"])],
)
def test_a_flawed_order_log_does_not_hide_what_the_feed_proves(run, flaw, feed, broken):
    result = run({"orders.log": FLAWED_LOGS[flaw], "feed.csv": as_csv(feed)})
    assert having(result, "fail") == broken


@pytest.mark.parametrize(("moves_after", "lawful"), [("16:59:00", True), ("16:59:15", False)])
def test_a_print_two_minutes_late_is_no_extension_unless_one_was_owed(run, moves_after, lawful):
    """A move at the first instant of the final minute may count as before it."""
    feed = [e | {"price": "21.00"} if e["at"][11:19] <= moves_after else e for e in FEED[:-1]]
    result = run({"feed.csv": as_csv([*feed, FEED[-1] | row("cross_print", "17:02:00")])})
    assert result.verdict == ("inconclusive" if lawful else "nonconformant")


def uncrossed(office):
    feed = [each for each in FEED if each["at"][11:19] < "16:50:00"]
    return {"orders": as_csv(BOOK), "feed": as_csv([*feed, OFFICE[-1]]), "office": as_csv(office)}


def test_a_table_of_the_issuers_own_acts_would_show_a_withdrawal(run):
    assert "cross-price" in having(run(uncrossed(with_rows(OFFICE, REFUND))), "fail")
    withdrawn = with_rows(OFFICE, command("withdraw", "16:44:00"), REFUND)
    assert run(uncrossed(withdrawn)).verdict == "conformant"


def test_a_ledger_would_not(run):
    result = run(uncrossed(with_rows(OFFICE[1:], REFUND)))
    assert result.verdict == "inconclusive"
    assert "withdrew" in notes(result)


def refusing_a_cancel(until):
    late = command("cancel", "16:30:30", id="S", member="AGNT", accepted="false")
    feed = [each for each in FEED if each["at"][11:19] < until]
    return {"day.csv": as_csv(with_rows(OFFICE + BOOK + feed, late, REFUND))}


@pytest.mark.parametrize("until", ["16:50:00", "17:00:00"])
def test_a_refused_cancel_is_not_blamed_while_the_indicators_still_pair(run, until):
    failed = having(run(refusing_a_cancel(until)), "fail")
    assert "cross-price" in failed
    assert "sell-changes" not in failed


def test_it_is_blamed_if_they_stop_with_it(run):
    assert having(run(refusing_a_cancel("16:30:30")), "fail") == ["sell-changes"]


@pytest.mark.parametrize("nothing", ["NULL", "\\N", "NaN", "None"])
def test_a_database_may_write_its_word_for_nothing_in_every_empty_text_cell(run, nothing):
    blanks = dict.fromkeys(("symbol", "date", "readings", "rulebook", "reason", "seq"), nothing)
    rows = [blanks | each for each in changed(day(), "cancel", member=nothing)]
    assert run({"day.csv": as_csv(rows)}).verdict == "conformant"
    overcharged = changed(rows, "fee_charged", amount="401.00")
    assert having(run({"day.csv": as_csv(overcharged)}), "fail") == ["first-tier"]


def test_a_stock_named_like_it_is_still_another_symbol(run):
    stray = command("enter_buy", "09:00:01", symbol="NAN", id="X", member="M", quantity=9, price=99)
    result = run({"day.csv": as_csv(with_rows(day(), stray))})
    assert (result.verdict, "Left out: 1 row" in notes(result)) == ("conformant", True)
