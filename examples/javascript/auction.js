// The arithmetic of Rule 6300: the price, the allocation, the 1 percent test and the fee.
// Nothing here knows the time or keeps state. Prices and money are BigInt cents; quantities are
// numbers, exact because the protocol keeps their sums below 2^53.
"use strict";

const FIRST_TIER_CENTS = 10_000_000n * 100n; // (d)(i)
const MAXIMUM_FEE_CENTS = 1_500_000n * 100n; // (d)(iii)

/** (b)(4) The bids at or above `floor`, best first. The sort is stable, so time breaks ties. */
function inPriority(buys, floor) {
  return buys.filter((buy) => buy.price >= floor).sort((a, b) => Number(b.price - a.price));
}

/**
 * (a)(2)(A), (b)(3) The highest price at which the most pairs, and the interest at that price.
 * `buys` is in order of arrival. When nothing pairs, `price` is null.
 */
function quote(sell, buys) {
  let price = null;
  let demand = 0;
  for (const buy of inPriority(buys, sell.price ?? 0n)) {
    // Once the offer is covered, a lower price pairs no more.
    if (demand >= sell.quantity && buy.price < price) break;
    price = buy.price;
    demand += buy.quantity;
  }
  const excess = demand - sell.quantity;
  return {
    price,
    paired: Math.min(demand, sell.quantity), // (a)(2)(B)
    imbalance: Math.abs(excess), // (a)(1), (a)(2)(C)
    side: excess === 0 ? null : excess > 0 ? "buy" : "sell", // (a)(2)(D)
  };
}

/** (b)(4) Share what pairs among the bids in price/time priority. */
function allocate(buys, { price, paired }) {
  const shares = [];
  let left = paired;
  for (const buy of inPriority(buys, price)) {
    if (left === 0) break;
    const quantity = Math.min(left, buy.quantity);
    shares.push({ buy, quantity });
    left -= quantity;
  }
  return shares;
}

/** (b)(1)(C) Whether the price has changed by 1 percent or more of `start`. */
function movedOnePercent(start, now, missingPrice) {
  if (start === null || now === null) return missingPrice === "extends" && start !== now;
  const change = now > start ? now - start : start - now;
  return change * 100n >= start;
}

/** (d) The fee on an offering of `numerator / denominator` cents. A part of a cent is dropped. */
function feeFor({ numerator: value, denominator }) {
  const threshold = FIRST_TIER_CENTS * denominator;
  const firstTier = value < threshold ? value : threshold;
  const secondTier = value - firstTier;
  const fee = (firstTier * 20n + secondTier * 15n) / (1000n * denominator); // (d)(i), (d)(ii)
  return fee < MAXIMUM_FEE_CENTS ? fee : MAXIMUM_FEE_CENTS;
}

module.exports = { quote, allocate, movedOnePercent, feeFor };
