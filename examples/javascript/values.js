// Money and times, between their wire form and the form the rule is worked in.
// Money is BigInt, so no float touches it. An instant is milliseconds since the epoch.
"use strict";

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** A decimal string as an exact number of cents: `numerator / denominator`. */
function parseMoney(text) {
  const match = typeof text === "string" && /^(-?\d+)(?:\.(\d+))?$/.exec(text);
  if (!match) throw new Error(`not a decimal string: ${JSON.stringify(text)}`);
  const [, whole, decimals = ""] = match;
  return {
    numerator: BigInt(whole + decimals) * 100n,
    denominator: 10n ** BigInt(decimals.length),
  };
}

function formatCents(cents) {
  return `${cents / 100n}.${String(cents % 100n).padStart(2, "0")}`;
}

function parseInstant(text) {
  const instant = typeof text === "string" ? Date.parse(text) : NaN;
  if (Number.isNaN(instant)) throw new Error(`not a time: ${JSON.stringify(text)}`);
  return instant;
}

/** The kit compares times as instants, so UTC will do. */
function formatInstant(instant) {
  return new Date(instant).toISOString();
}

const NEW_YORK = new Intl.DateTimeFormat("en-US", {
  timeZone: "America/New_York",
  timeZoneName: "shortOffset",
});

/** Local time minus UTC at `instant`, under the `time_zone` reading. */
function utcOffset(instant, timeZone) {
  if (timeZone === "fixed_est") return -5 * HOUR;
  const [, hours] = /GMT(-\d+)/.exec(NEW_YORK.format(instant));
  return Number(hours) * HOUR;
}

/** For the local day that holds `instant`, a function from a time of day to its instant. */
function clockOfDay(instant, timeZone) {
  const offset = utcOffset(instant, timeZone);
  const date = Math.floor((instant + offset) / DAY) * DAY;
  // Clocks change at 2:00 a.m., so noon's offset holds for every time the rule names.
  const midnight = date - utcOffset(date + 12 * HOUR - offset, timeZone);
  return (hour, minute) => midnight + hour * HOUR + minute * MINUTE;
}

module.exports = {
  SECOND,
  MINUTE,
  parseMoney,
  formatCents,
  parseInstant,
  formatInstant,
  clockOfDay,
};
