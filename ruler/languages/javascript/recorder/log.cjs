// Chooses the events to write, as ruler/recording/events.py lays down, and writes them.
"use strict";

const { openSync, writeSync } = require("node:fs");
const path = require("node:path");
const { threadId } = require("node:worker_threads");
const { folder } = require("./plan.cjs");

const limit = (name) => Number(process.env[`RULER_RECORD_${name}`]);
const [TESTS, CALLS, PATIENCE, ALLOWANCE] = ["TESTS", "CALLS", "PATIENCE", "ALLOWANCE"].map(limit);
// How much was lost of the best call that reached something.
const [WHOLE, PARTLY, LOSSY, UNREACHED] = [0, 1, 2, 3];
const LOSS = /\{"(lost|unknown|float)":/;
const NAME = path.join(folder, `events-${process.pid}-${threadId}`);

const losses = new Map();
const held = [];
const counter = Buffer.alloc(8);
let number = 0;
let eventFile, counterFile;

/** A member. */
class Site {
  seen = 0;
  nextDue = 0;
  spent = 0;

  isDue() {
    if (++this.seen < this.nextDue) return false;
    this.nextDue = this.seen + (this.seen < TESTS ? 1 : Math.floor((4 * this.seen) / TESTS));
    return true;
  }

  canAfford() {
    return this.spent < PATIENCE + ALLOWANCE * this.seen;
  }
}

/** The number of a call that has ended. */
function count() {
  counter.writeUIntLE(++number, 0, 6);
  writeSync((counterFile ??= openSync(`${NAME}.count`, "w")), counter, 0, 8, 0);
  return number;
}

function isNew(goals, loss = LOSSY) {
  return goals.some((each) => loss < (losses.get(each) ?? UNREACHED));
}

function claims(event, goals) {
  const loss = event.late || LOSS.test(event.args) ? LOSSY : LOSS.test(event.on) ? PARTLY : WHOLE;
  if (!isNew(goals, loss)) return false;
  for (const each of goals) losses.set(each, Math.min(loss, losses.get(each) ?? loss));
  return true;
}

const spelt = (event) => `{${Object.entries(event).map(([name, json]) => `"${name}":${json}`)}}`;

function write(line) {
  writeSync((eventFile ??= openSync(`${NAME}.jsonl`, "a")), [...held.splice(0), line, ""].join("\n"));
}

/** The values of `event` are JSON. */
function offer(site, event, goals, isDue) {
  const line = spelt(event);
  if (claims(event, goals) || isDue) return write(line);
  site.spent += line.length;
  if (held.push(line) > CALLS) held.shift();
}

function offerAgain(event, goals) {
  if (claims(event, goals)) write(`{"again":${spelt(event)}}`);
}

module.exports = { Site, count, isNew, offer, offerAgain };
