// What recording adds to the serialiser: identities, constants, and what no test can hold.
// Values may come from another context, so `instanceof` tells nothing of them.
"use strict";

const { existsSync, readFileSync, statSync } = require("node:fs");
const { types } = require("node:util");
const { OPAQUE, Snapshot } = require("../harness/snapshots.js");
const { classes } = require("./plan.cjs");

const VALUES = Number(process.env.RULER_RECORD_VALUES);
const CHARACTERS_IN_VALUE = 20;

/** Stands in the place of a value that cannot be had. */
class Missing {
  constructor(what) {
    this.what = what;
  }
}

const identities = new WeakMap();
const classNames = new WeakMap();
let objectsMet = 0;

const lost = (what) => JSON.stringify({ lost: what });
const isContainer = (value) => Array.isArray(value) || types.isMap(value) || types.isSet(value);
const isNameless = (name) => name === "" || name === "Object";
const isInstance = (value) => typeof value === "object" && value !== null && classes.has(classOf(value));

function classOf(value) {
  const prototype = Object.getPrototypeOf(value);
  return classNames.get(prototype) ?? prototype?.constructor?.name ?? "Object";
}

/** A class that is assigned to a property has no name, nor has one whose prototype was replaced. */
function learnClass(made, name) {
  const prototype = Object.getPrototypeOf(made);
  if (Object.getPrototypeOf(prototype) && isNameless(classOf(made))) classNames.set(prototype, name);
}

class Recorded extends Snapshot {
  of(value, level) {
    if (value instanceof Missing) return lost(value.what);
    if (typeof value === "function" || typeof value === "symbol") return lost(`a ${typeof value}`);
    return super.of(value, level);
  }

  text(value) {
    this.cells -= value.length / CHARACTERS_IN_VALUE;
    return this.cells < 0 ? OPAQUE : JSON.stringify(value);
  }

  bytes(values) {
    this.cells -= values.length;
    return this.cells < 0 ? OPAQUE : JSON.stringify({ array: Array.from(values, (byte) => ({ byte })) });
  }

  compound(value, level) {
    const name = classOf(value);
    if (classes.has(name)) {
      const constant = classes.get(name).find((each) => value.constructor[each] === value);
      return constant ? JSON.stringify({ named: [constant, null, name] }) : this.refer(value);
    }
    if (types.isArrayBuffer(value) || types.isUint8Array(value)) return this.bytes(new Uint8Array(value));
    if (isContainer(value) || types.isTypedArray(value) || types.isDate(value)) return super.compound(value, level);
    if (name === "Object") return this.record(Object.entries(value), level);
    return lost(`an object of class ${name || "(anonymous)"}`);
  }

  row(object) {
    if (!identities.has(object)) identities.set(object, ++objectsMet);
    const [name, fields] = [classOf(object), Object.entries(object)];
    if (hasHiddenState(object)) fields.push(["#", new Missing(`an object of class ${name} with private fields`)]);
    return `${super.row(object, name, fields)},${identities.get(object)}`;
  }
}

const hiding = new WeakMap();

/** Nothing outside a class can read its `#fields`. */
function hasHiddenState(value) {
  const kind = value.constructor;
  if (!hiding.has(kind)) {
    const parent = Object.getPrototypeOf(kind.prototype);
    const inherits = parent !== null && isInstance(Object.create(parent)) && hasHiddenState(parent);
    hiding.set(kind, inherits || /\.#\w|_classPrivateField/.test(Function.prototype.toString.call(kind)));
  }
  return hiding.get(kind) || isContainer(value);
}

function snapshot(value) {
  try {
    return new Recorded(VALUES, "null").take(value);
  } catch {
    return lost("a value that cannot be read");
  }
}

/** Null if there is no such file. Throws for one that no test can hold. */
function textIn(name) {
  if (!existsSync(name)) return null;
  const found = statSync(name);
  if (!found.isFile() || found.size > VALUES * CHARACTERS_IN_VALUE) throw new RangeError(name);
  return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(readFileSync(name));
}

module.exports = { isInstance, learnClass, snapshot, textIn };
