// Values as events hold them. They may come from another context, so `instanceof` tells nothing.
"use strict";

const { types } = require("node:util");
const { classes } = require("./plan.cjs");

const VALUES = Number(process.env.RULER_RECORD_VALUES);
const DEEPEST = 100;
const CHARACTERS_IN_VALUE = 20;
const DESTRUCTURED = Symbol("destructured");

const identities = new WeakMap();
const classNames = new WeakMap();
let objectsMet = 0;

const lost = (what) => ({ $lost: what });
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

class Snapshot {
  room = VALUES;
  met = new Set();

  of(value, depth) {
    this.room -= 1 + (typeof value === "string" ? value.length / CHARACTERS_IN_VALUE : 0);
    if (this.room < 0 || depth > DEEPEST) return lost("too large");
    if (value === undefined || value === null) return null;
    if (value === DESTRUCTURED) return lost("a destructured value");
    if (typeof value === "number") return Number.isFinite(value) ? value : lost("NaN or an infinity");
    if (typeof value === "function" || typeof value === "symbol") return lost(`a ${typeof value}`);
    if (typeof value !== "object") return value;
    if (isInstance(value)) return this.object(value, depth + 1);
    if (Array.isArray(value) || types.isTypedArray(value)) return this.items(value, depth + 1);
    if (types.isArrayBuffer(value)) return this.items(new Uint8Array(value), depth + 1);
    if (types.isSet(value)) return this.items(value, depth + 1, "$set");
    if (types.isMap(value)) return this.items(value, depth + 1, "$map");
    if (classOf(value) === "Object") return this.items(Object.entries(value), depth + 1, "$map");
    return lost(`an object of class ${classOf(value) || "(anonymous)"}`);
  }

  items(items, depth, tag) {
    const listed = [];
    for (const each of items) {
      listed.push(this.of(each, depth));
      if (this.room < 0) return lost("too large");
    }
    return tag ? { [tag]: listed } : listed;
  }

  object(value, depth) {
    const name = classOf(value);
    const constant = classes.get(name).find((each) => value.constructor[each] === value);
    if (constant) return { $constant: `${name}.${constant}` };
    if (!identities.has(value)) identities.set(value, ++objectsMet);
    if (this.met.has(value)) return { $object: identities.get(value) };
    this.met.add(value);
    const fields = Object.fromEntries(Object.entries(value).map(([key, each]) => [key, this.of(each, depth)]));
    if (hasHiddenState(value)) fields["#"] = lost(`an object of class ${name} with private fields`);
    return { $object: identities.get(value), class: name, fields };
  }
}

const hiding = new WeakMap();

/** Nothing outside a class can read its `#fields`. */
function hasHiddenState(value) {
  const kind = value.constructor;
  if (!hiding.has(kind)) {
    const parent = Object.getPrototypeOf(kind.prototype);
    const inherits = parent !== null && isInstance(Object.create(parent)) && hasHiddenState(parent);
    hiding.set(kind, inherits || /\.#\w/.test(Function.prototype.toString.call(kind)));
  }
  return hiding.get(kind) || Array.isArray(value) || types.isMap(value) || types.isSet(value);
}

function snapshot(value) {
  try {
    return new Snapshot().of(value, 0);
  } catch {
    return lost("a value that cannot be read");
  }
}

/** JSON.stringify refuses a BigInt. */
function json(value) {
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(json)}]`;
  return `{${Object.entries(value).map(([key, each]) => `${json(key)}:${json(each)}`)}}`;
}

module.exports = { DESTRUCTURED, isInstance, learnClass, snapshot, json };
