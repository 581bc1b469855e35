// Watches the calls from outside, and makes their events.
"use strict";

const log = require("./log.cjs");
const { isInstance, learnClass, snapshot, textIn } = require("./recorded.cjs");

const { stringify } = JSON;
const { queueMicrotask } = globalThis; // Tests may fake it.
const sites = new Map();
let depth = 0;
/** The call from outside for which the code now runs. */
let current = null;

/** A call of any function of the source's. `watched` is the call from outside that led to it. */
class Call {
  constructor(watched) {
    this.watched = watched;
    this.isOutermost = this.isOpen = this.hasRaised = false;
    this.receiver = this.constructorKey = this.result = undefined;
    this.resume();
  }

  gave(result) {
    return (this.result = result);
  }

  raised(error) {
    this.hasRaised = true;
    this.constructorKey = null;
    return (this.result = error);
  }

  /** For good, or at a `yield`. Like the next two, it hands its argument on. */
  leave(value) {
    try {
      if (this.constructorKey) this.nameClass();
      if (this.isOutermost) this.watched.end(this.result, this.hasRaised);
    } catch {
      // The program must go on as it would have.
    }
    return this.suspend(value);
  }

  suspend(value) {
    if (this.isOpen && !--depth) current = null;
    this.isOpen = false;
    return value;
  }

  resume(value) {
    if (!this.isOpen && !depth++) current = this.watched;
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
}

/** A call from outside. */
class Watched {
  constructor(key, role, receiver, args) {
    if (!sites.has(key)) sites.set(key, new log.Site());
    Object.assign(this, { key, role, receiver, args: Array.from(args), site: sites.get(key) });
    this.reached = new Set();
    this.files = null;
    this.isDue = this.site.isDue();
    this.ending = this.copied = null;
  }

  given() {
    const { args } = this;
    while (args.length && args.at(-1) === undefined) args.pop();
    return { args: snapshot(args), ...(this.role === "method" && { on: snapshot(this.receiver() ?? {}) }) };
  }

  /** Notes what a file holds, if the call was given its name. */
  opens(name) {
    if (!this.copied || this.files?.has(name) || !`${this.copied.args}${this.copied.on}`.includes(stringify(name))) return;
    (this.files ??= new Map()).set(name, undefined); // The file is opened here too.
    this.files.set(name, textIn(name));
    this.copied.files = stringify([...this.files].filter(([, text]) => text !== undefined));
  }

  /** A generator ends at each `yield`. */
  end(result, hasRaised) {
    const isAgain = this.ending !== null;
    this.ending ??= { number: log.count(), raised: hasRaised, outcome: stringify(kindOf(result)) };
    const goals = [...this.reached, `${this.key} ${this.ending.raised} ${this.ending.outcome}`];
    if (!this.copied && log.isNew(goals)) this.copied = { ...this.given(), late: true };
    if (!this.copied) return;
    if (isAgain) return log.offerAgain(this.event(), goals);
    if (this.role === "method" || (this.role === "new" && !hasRaised)) this.copied.after = snapshot(this.receiver());
    if (!hasRaised && isInstance(result)) this.copied.result = snapshot(result);
    log.offer(this.site, this.event(), goals, this.isDue);
  }

  event() {
    return { call: stringify(this.key), ...this.ending, reached: `[${[...this.reached]}]`, ...this.copied };
  }
}

function kindOf(result) {
  if (result === null || typeof result === "boolean" || Number.isNaN(result)) return String(result);
  if (result === "" || (Array.isArray(result) && !result.length)) return "empty";
  return typeof result === "object" ? String(Object.getPrototypeOf(result)?.constructor?.name) : typeof result;
}

/** `receiver` is a function, since a constructor may have no `this` yet. Without a `key`, nothing is written. */
function enter(key, role, receiver, args) {
  const isOutermost = !depth && key !== null;
  const call = new Call(isOutermost ? new Watched(key, role, receiver, args) : current);
  call.isOutermost = isOutermost;
  call.receiver = receiver;
  if (role === "new") call.constructorKey = key;
  if (isOutermost && (current.isDue || current.site.canAfford())) current.copied = current.given();
  return call;
}

/** Hides the calls that a module makes as it loads. One that throws or returns never says that it is done. */
function load() {
  const call = new Call(current);
  queueMicrotask(() => call.leave());
  return call;
}

function took(number, value) {
  current?.reached.add(value ? number + 1 : number);
  return value;
}

function opens(name) {
  try {
    if (typeof name === "string") current?.opens(name);
  } catch {
    // The name stays a text.
  }
}

module.exports = { enter, load, opens, took };
