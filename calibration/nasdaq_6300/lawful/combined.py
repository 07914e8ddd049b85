"""Engines that make many lawful choices at once, to show up a kit that allows each only alone."""

from ..registry import lawful
from . import open_points, wire_habits


@lawful
class LenientAndTalkative(
    open_points.TakesBuysInLastFraction,
    open_points.HaltAtDeadlineCounts,
    open_points.IndicatesAtExecution,
    open_points.IndicatesAfterCancellation,
    open_points.SellImbalanceWhenNothingPairs,
    open_points.FeeRoundsUp,
    open_points.TakesOrdersAfterCancellation,
    open_points.ChargesSecondFee,
    open_points.ToleratesBadManners,
    wire_habits.TrailingZeros,
    wire_habits.AddsUnknownFields,
    wire_habits.SendsNotices,
    wire_habits.SplitsEvents,
    wire_habits.ShufflesEvents,
):
    """Accepts all that it may and says all that it may, split up and out of order."""


@lawful
class StrictAndTerse(
    open_points.OrderAtStartOfMinuteSetsStartPrice,
    open_points.SilentWithoutSellOrder,
    open_points.SilentWithoutFee,
    open_points.FeeRoundsDown,
    open_points.RefusesOrdersUntilFeePaid,
    open_points.RefusesSellBeforeEight,
    open_points.RefusesSellAfterCancelledSell,
    open_points.RefusesFeeAfterSellOrder,
    wire_habits.AnswersInUtc,
    wire_habits.NoTrailingZeros,
    wire_habits.LeavesOutWhatItMay,
    wire_habits.NetsReportsPerBuyer,
    wire_habits.RefundsAtEndOfDay,
    wire_habits.ReportsInTheEvening,
    wire_habits.PrintsLate,
):
    """Refuses all that it may and says as little as it may, late and in UTC."""
