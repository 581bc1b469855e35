// Chooses the calls to record, and writes their events.
"use strict";

const { openSync, writeSync } = require("node:fs");
const path = require("node:path");
const { threadId } = require("node:worker_threads");
const { folder } = require("./plan.cjs");
const { DESTRUCTURED, isInstance, learnClass, snapshot } = require("./recorded.cjs");

const TESTS = Number(process.env.RULER_RECORD_TESTS);
const CALLS = Number(process.env.RULER_RECORD_CALLS);

const sites = new Map();
const callsLeft = new WeakMap();
let depth = 0;
let log;

class Call {
  constructor() {
    this.event = this.receiver = this.result = this.constructorKey = null;
    this.isOpen = true;
    depth++;
  }

  gave(result) {
    return (this.result = result);
  }

  raised(error) {
    if (this.event) this.event.raised = true;
    this.constructorKey = null;
    return error;
  }

  /** For good, or until `resume`. Both hand their argument on. */
  leave(value) {
    if (this.constructorKey) this.nameClass();
    if (this.event) this.finish();
    if (this.isOpen) depth--;
    this.isOpen = false;
    return value;
  }

  resume(value) {
    if (!this.isOpen) depth++;
    this.isOpen = true;
    return value;
  }

  nameClass() {
    try {
      if (!isInstance(this.receiver())) learnClass(this.receiver(), this.constructorKey.split(".").at(-2));
    } catch {
      // It was called without `new`, or returned another object.
    }
  }

  finish() {
    const { event, result } = this;
    this.event = null;
    try {
      if (this.receiver && (event.on || !event.raised)) {
        event.after = snapshot(this.receiver());
        if (!event.on && isInstance(this.receiver())) callsLeft.set(this.receiver(), CALLS);
      }
      if (isInstance(result)) {
        event.result = snapshot(result);
        if (!callsLeft.has(result)) callsLeft.set(result, CALLS);
      }
      log ??= openSync(path.join(folder, `events-${process.pid}-${threadId}.jsonl`), "a");
      writeSync(log, `{${Object.entries(event).map(([name, json]) => `"${name}":${json}`)}}\n`);
    } catch {
      // The program must go on as it would have.
    }
  }
}

function isWanted(key, self) {
  if (!sites.has(key)) sites.set(key, { seen: 0, nextDue: 0 });
  const site = sites.get(key);
  const isDue = ++site.seen >= site.nextDue;
  if (!isDue && !callsLeft.get(self)) return false;
  const isEarly = site.seen < TESTS;
  if (isDue) site.nextDue = site.seen + (isEarly ? 1 : Math.floor((4 * site.seen) / TESTS));
  if (isInstance(self)) callsLeft.set(self, Math.max((callsLeft.get(self) ?? (isEarly ? CALLS : 0)) - 1, 0));
  return true;
}

/** `receiver` is a function, since a constructor may have no `this` yet. Without a `key`, nothing is written. */
function enter(key, role, receiver, args) {
  const call = new Call();
  call.receiver = receiver;
  if (role === "new") call.constructorKey = key;
  if (depth > 1 || !key || !isWanted(key, role === "method" ? receiver() : null)) return call;
  const listed = Array.from(args);
  while (listed.length && listed.at(-1) === undefined) listed.pop();
  call.event = { call: JSON.stringify(key), args: snapshot(listed) };
  if (role === "method") call.event.on = snapshot(receiver() ?? DESTRUCTURED);
  return call;
}

module.exports = { enter, DESTRUCTURED };
