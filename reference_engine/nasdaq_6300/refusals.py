"""Why the reference engine refuses a command, and under which clause."""

from crosscert.contract.engine import Refusal

SUB_PENNY = Refusal("penny", "the price is not a whole number of pennies")
UNPRICED = Refusal("priced-orders", "a buy order must have a price")
UNAUTHORIZED = Refusal("sell-entry", "this member is not authorized to act for the issuer")
SELL_TOO_LATE = Refusal("sell-entry", "the sell order was due by 4:00 p.m.")
SECOND_SELL = Refusal("single-sell", "there is a sell order already")
SELL_FIXED = Refusal("sell-changes", "the sell order cannot be changed after 4:00 p.m.")
BUY_TOO_EARLY = Refusal("buy-entry", "order entry begins at 8:00 a.m.")
BUY_TOO_LATE = Refusal("buy-entry", "order entry has ended")
BUY_MODIFIED = Refusal("buy-changes", "a buy order cannot be modified")
CANCELS_LOCKED = Refusal("cancel-lock", "the cross has been extended 10 times")
DAY_OVER = Refusal("buy-entry", "order entry has ended, and the time of the cross has passed")
WITHDRAWAL_TOO_LATE = Refusal("withdrawal", "the issuer had to withdraw before 4:45 p.m.")
WITHDRAWN = Refusal("withdrawal", "the issuer has withdrawn")
HALTED = Refusal("halt", "the issuer's stock was halted at 4:45 p.m.")
FEE_UNPAID = Refusal("eligibility", "the issuer has not paid the fee")

# The rule is silent on these.
NOT_SCHEDULED = Refusal(None, "no EVI Cross is scheduled")
FEE_PAID = Refusal(None, "the fee is paid already")
NOT_POSITIVE = Refusal(None, "quantities and amounts must be above zero")
REUSED_ID = Refusal(None, "this id has been used")
UNKNOWN_ID = Refusal(None, "no live order has this id")
NOT_OWNER = Refusal(None, "the order belongs to another member")
