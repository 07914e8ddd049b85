// Nasdaq Rule 6300 for Node 20, speaking the adapter protocol on the standard streams.
// This file is the wire: one reply line for each request line. The rule is in cross.js (the day)
// and auction.js (the arithmetic).
//
//   crosscert certify --command "node engine.js"
//   crosscert certify --command "node engine.js time_zone=fixed_est missing_price=extends"
"use strict";

const readline = require("node:readline");
const { Cross, Refusal } = require("./cross.js");
const { parseInstant } = require("./values.js");

const IDENTITY = { protocol: 1, name: "javascript-example", version: "1.0" };

/** The declared readings and their values, the default first. */
const READINGS = new Map([
  ["entry_during_extension", ["open", "closed"]],
  ["change_measure", ["endpoints", "any_excursion"]],
  ["missing_price", ["no_extension", "extends"]],
  ["time_zone", ["eastern", "fixed_est"]],
]);

const COMMANDS = new Map([
  ["pay_fee", (cross, request) => cross.payFee(request)],
  ["enter_sell", (cross, request) => cross.enterSell(request)],
  ["enter_buy", (cross, request) => cross.enterBuy(request)],
  ["modify", (cross, request) => cross.modify(request)],
  ["cancel", (cross, request) => cross.cancel(request)],
  ["withdraw", (cross) => cross.withdraw()],
  ["halt", (cross, request) => cross.setHalted(request, true)],
  ["resume", (cross, request) => cross.setHalted(request, false)],
  ["advance", () => {}],
]);

/** The defaults, overridden by `name=value` arguments. */
function chooseReadings(args) {
  const readings = Object.fromEntries([...READINGS].map(([name, values]) => [name, values[0]]));
  for (const arg of args) {
    const [, name, value] = /^(\w+)=(\w+)$/.exec(arg) ?? [];
    if (!READINGS.get(name)?.includes(value)) {
      const choices = [...READINGS].map(([known, values]) => `  ${known}=${values.join("|")}`);
      throw new Error(`unknown argument "${arg}"; the readings are:\n${choices.join("\n")}`);
    }
    readings[name] = value;
  }
  return readings;
}

class Engine {
  constructor(readings) {
    this.readings = readings;
    this.cross = null;
  }

  /** The reply to `request`, less its `seq`. */
  handle(request) {
    if (request.type === "hello") return { ...IDENTITY, readings: this.readings };
    const at = parseInstant(request.at);
    if (request.type === "reset") {
      this.cross = new Cross(request, at, this.readings);
      return { accepted: true, events: [] };
    }
    const command = COMMANDS.get(request.type);
    if (!command) throw new Error(`unknown request type ${JSON.stringify(request.type)}`);
    if (!this.cross) throw new Error(`${request.type} before the first reset`);

    // What falls due comes first, and its events go out even with a refusal.
    this.cross.advanceTo(at);
    try {
      command(this.cross, request);
      return { accepted: true, events: this.cross.takeEvents() };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { accepted: false, reason: error.message, events: this.cross.takeEvents() };
    }
  }
}

async function answer(makeEngine) {
  const engine = makeEngine();
  for await (const line of readline.createInterface({ input: process.stdin })) {
    if (line.trim() === "") continue;
    try {
      const request = JSON.parse(line);
      process.stdout.write(`${JSON.stringify({ seq: request.seq, ...engine.handle(request) })}\n`);
    } catch (error) {
      throw new Error(`${error.message}, in the request ${line}`);
    }
  }
}

function serve(makeEngine) {
  // The protocol has no reply for a malformed request: say why on standard error, and exit.
  answer(makeEngine).catch((error) => {
    console.error(`engine.js: ${error.message}`);
    process.exit(2);
  });
}

if (require.main === module) serve(() => new Engine(chooseReadings(process.argv.slice(2))));

module.exports = { COMMANDS, chooseReadings, serve };
