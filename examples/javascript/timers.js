// The same cross as engine.js, run as a venue would run it: on the system clock and a real timer.
// It never looks at a request's `at`, and stamps each event when it notices that it is due.
//
//   crosscert certify --system-clock --command "node timers.js"
//   crosscert certify --system-clock --command "node timers.js --timer-only"   # slower to certify
"use strict";

const { Cross, Refusal } = require("./cross.js");
const { COMMANDS, chooseReadings, serve } = require("./engine.js");
const { formatInstant } = require("./values.js");

const IDENTITY = { protocol: 1, name: "javascript-timers-example", version: "1.0" };
const TIMER_MS = 1;

class TimerEngine {
  constructor(readings, timerOnly) {
    this.readings = readings;
    this.timerOnly = timerOnly;
    this.cross = null;
    this.outbox = []; // what has happened since the last reply
    setInterval(() => this.#doWhatIsDue(), TIMER_MS).unref();
  }

  handle(request) {
    if (request.type === "hello") return { ...IDENTITY, readings: this.readings };
    if (request.type === "reset") {
      this.cross = new Cross(request, Date.now(), this.readings);
      this.outbox = [];
      return { accepted: true, events: [] };
    }
    // Otherwise an order could slip in between a deadline and the timer's next round.
    if (!this.timerOnly) this.#doWhatIsDue();
    let refusal = null;
    try {
      COMMANDS.get(request.type)(this.cross, request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error;
    }
    const events = this.outbox.splice(0).concat(this.cross.takeEvents());
    return { accepted: !refusal, reason: refusal?.message, events };
  }

  #doWhatIsDue() {
    if (!this.cross) return;
    const now = Date.now();
    this.cross.advanceTo(now);
    for (const event of this.cross.takeEvents()) {
      this.outbox.push({ ...event, at: formatInstant(now) });
    }
  }
}

const args = process.argv.slice(2);
const readings = args.filter((arg) => arg !== "--timer-only");
serve(() => new TimerEngine(chooseReadings(readings), readings.length < args.length));
