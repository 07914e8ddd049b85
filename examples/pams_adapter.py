"""An adapter around an outside auction engine: the `Market` of the PyPI package `pams`.

pams knows nothing of deadlines or fees, so those come from the wall-clock example, and pams decides
the price and the fills. That makes it a test of (b)(3) and (b)(4):

    pip install pams
    crosscert certify --engine examples.pams_adapter:PamsEngine --only "(b)(3)" --only "(b)(4)"
"""

import random
import warnings
from decimal import Decimal

import pams
from pams.market import Market
from pams.order import LIMIT_ORDER, MARKET_ORDER, Order

from examples.wall_clock import Engine

# pams warns whenever it moves a price onto its grid of floats.
warnings.filterwarnings("ignore", "order price does not accord")


def uncross(bids, offered, limit):
    """From (quantity, price) pairs, in order of arrival, to a price and (index, share) pairs."""
    market = Market(market_id=0, prng=random.Random(0), simulator=None, name="EVI")
    market.setup({"tickSize": 0.01, "marketPrice": 1.0})
    # pams has no public way to run one market outside a simulation.
    market._update_time(1.0)
    market._is_running = True
    # It prices at the earlier order of the last pair matched, so the sell order goes in last.
    for is_buy, quantity, price in (*((True, *bid) for bid in bids), (False, offered, limit)):
        kind, price = (MARKET_ORDER, None) if price is None else (LIMIT_ORDER, float(price))
        market._add_order(Order(0, 0, is_buy, kind, quantity, price=price))
    trades = market._execution()
    price = Decimal(f"{trades[0].price:.2f}") if trades else None
    return price, [(trade.buy_order_id, trade.volume) for trade in trades]


class PamsEngine(Engine):
    def handle(self, request):
        if request["type"] == "hello":
            return {"protocol": 1, "name": "pams", "version": pams.__version__}
        return super().handle(request)

    def match(self):
        if self.sell is None:
            return None, []
        bids = list(self.bids.values())
        terms = [(bid.quantity, bid.price) for bid in bids]
        price, shares = uncross(terms, self.sell.quantity, self.sell.price)
        return price, [(bids[index], share) for index, share in shares]
