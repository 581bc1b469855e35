// What the probes of a shadow program call (see ../probes.py).
"use strict";
const { Snapshot, UNDEFINED, fieldsOf } = require("./snapshots.js");

const LEAVING = -1;
const CALLING = -2;
const INNER = -1;
const INNER_VISITS = 100;
const CELLS = 2000;

class Tracer {
  constructor(write) {
    this.write = write;
  }

  /** Before each run. `window` is as in ruler/running/contract.py. `around` is given for a whole program. */
  prepare([first, awaited, stride, hasValues] = [0, 0, 1, true], around) {
    Object.assign(this, { first, awaited, stride, hasValues, around, visits: new Map() });
    Object.assign(this, { active: false, depth: -1, globals: {}, top: undefined });
  }

  /** Reports from now on. `globals` holds the variables that the program never declared. */
  start(globals, depth) {
    Object.assign(this, { globals, depth, active: true });
  }

  /** Before the call at this place of a script. To prepare that gives no steps. */
  mark(place) {
    this.active = false;
    this.write(`[${CALLING},${place},[]]`);
  }

  /** `getters` has a function for each name that a block declares. */
  scope(outer, getters) {
    return { outer, getters };
  }

  enter() {
    const frame = { depth: ++this.depth, active: this.active, failed: false, scope: null, last: new Map() };
    this.top ??= frame;
    return frame;
  }

  step(frame, scope, offset) {
    frame.scope = scope;
    this.depth = frame.depth; // a generator or an async function may have left its frame open
    if (!frame.active || !this.visit(offset)) return;
    const streams = this.around ? `,${this.around.taken},${this.around.printed}` : "";
    this.write(`[${offset},${frame.depth},[${this.hasValues ? this.changes(frame) : ""}]${streams}]`);
  }

  /** Counts a visit, and says whether it is to be reported. */
  visit(offset) {
    if (offset === LEAVING) return !this.awaited && this.stride === 1;
    const visit = (this.visits.get(offset) ?? 0) + 1;
    this.visits.set(offset, visit);
    if (offset === this.first && visit === this.awaited) this.awaited = 0;
    return !this.awaited && (visit - 1) % this.stride === 0;
  }

  /** The same for a step in a function that opens no frame. */
  visitInner(offset) {
    return this.active && this.visits.get(offset) !== INNER_VISITS && this.visit(offset);
  }

  inner(offset, getters) {
    const changed = this.hasValues ? this.changes({ scope: this.scope(null, getters), last: new Map() }, {}) : "";
    this.write(`[${offset},${INNER},[${changed}]]`);
  }

  leave(frame) {
    if (!frame.failed) this.step(frame, frame.scope, LEAVING);
    this.depth = frame.depth - 1;
  }

  changes(frame, globals = this.globals) {
    const before = frame.last;
    const changed = [];
    frame.last = new Map();
    for (const [name, value] of this.visible(frame.scope, globals)) {
      if (typeof value === "function" || value === UNREADABLE) continue;
      const copy = new Snapshot(CELLS, UNDEFINED).take(value);
      frame.last.set(name, copy);
      if (before.get(name) !== copy) changed.push(`[${JSON.stringify(name)},${copy}]`);
    }
    return changed;
  }

  /** Inner names hide outer ones, and a method's own names hide the fields of `this`. */
  visible(innermost, globals) {
    const found = new Map();
    const add = (entries) => {
      for (const [name, value] of entries) if (!found.has(name)) found.set(name, value);
    };
    for (let scope = innermost; scope; scope = scope.outer) {
      const { this: self, ...variables } = scope.getters;
      add(Object.entries(variables).map(([name, getter]) => [name, attempt(getter, UNREADABLE)]));
      const object = self && attempt(self);
      if (Object(object) === object) add(fieldsOf(object));
    }
    add(fieldsOf(globals));
    return found;
  }
}

const UNREADABLE = Symbol("not yet declared");

/** Reading a `let` or `const` throws before its declaration, and so if the top level failed before it. */
function attempt(getter, otherwise) {
  try {
    return getter();
  } catch {
    return otherwise;
  }
}

module.exports = { Tracer, attempt };
