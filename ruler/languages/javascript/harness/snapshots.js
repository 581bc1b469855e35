// Copies a program's values into the tagged JSON of ruler/values/wire.py, and back. The recorder loads it too.
"use strict";
const { types } = require("util");

const OPAQUE = '{"unknown":"opaque"}';
const UNDEFINED = '{"unknown":"undefined"}';
const DEEPEST = 402; // Levels of JSON: enough for the deepest argument, few enough for the reader's stack.
const CHARACTERS_PER_CELL = 8;

/** Writes one value, and cuts it off after `cells` numbers, characters and containers. */
class Snapshot {
  constructor(cells, undefinedAs) {
    this.cells = cells;
    this.undefinedAs = undefinedAs;
    this.open = [];
    this.numbers = new Map();
  }

  take(value) {
    const root = this.of(value);
    const table = [];
    for (const object of this.numbers.keys()) {
      if (this.cells <= 0) break;
      table.push(`[${this.row(object)}]`);
    }
    return this.numbers.size ? `{"graph":[${root},[${table}]]}` : root;
  }

  row(object, name = Object.getPrototypeOf(object).constructor?.name ?? "", fields = fieldsOf(object)) {
    const pairs = Array.from(fields, ([key, each]) => `[${JSON.stringify(key)},${this.of(each)}]`);
    return `${JSON.stringify(String(name))},[${pairs}]`;
  }

  refer(object) {
    if (!this.numbers.has(object)) this.numbers.set(object, this.numbers.size);
    return `{"object":${this.numbers.get(object)}}`;
  }

  of(value, level = 0) {
    this.cells--;
    switch (typeof value) {
      case "number":
        // Between these, `String` gives an integer whose last digits are not the double's.
        if (Math.abs(value) > 2 ** 53 && Math.abs(value) < 1e21) return String(BigInt(value));
        if (Number.isFinite(value)) return String(value);
        return `{"float":"${Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf"}"}`;
      case "bigint":
        return `{"int":"${value < 0 ? "-" : ""}0x${(value < 0 ? -value : value).toString(16)}"}`;
      case "boolean":
        return String(value);
      case "string":
        return this.text(value);
      case "undefined":
        return this.undefinedAs;
    }
    if (value === null) return "null";
    if (typeof value !== "object" || level > DEEPEST || this.open.includes(value)) return OPAQUE;
    this.open.push(value);
    const copy = this.compound(value, level + 1);
    this.open.pop();
    return copy;
  }

  text(value) {
    if (value.length > Math.max(this.cells, CHARACTERS_PER_CELL)) return this.items(value, 0);
    this.cells -= Math.floor(value.length / CHARACTERS_PER_CELL);
    return JSON.stringify(value);
  }

  compound(value, level) {
    if (Array.isArray(value) || types.isTypedArray(value)) return this.items(value, level);
    if (types.isSet(value)) return `{"set":${this.items(value, level + 1)}}`;
    if (types.isMap(value)) return `{"dict":${this.pairs(value, level + 2)}}`;
    if (types.isDate(value)) return instant(value);
    if (types.isArrayBuffer(value)) return this.items(new Uint8Array(value), level);
    if (types.isBoxedPrimitive(value)) return this.of(value.valueOf());
    if (types.isProxy(value) || Object.prototype.toString.call(value) !== "[object Object]") return OPAQUE;
    const isPlain = !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
    return isPlain ? this.record(fieldsOf(value), level) : this.refer(value);
  }

  record(fields, level) {
    return `{"record":${this.pairs(fields, level + 2)}}`;
  }

  items(values, level) {
    const parts = [];
    for (const value of values) {
      if (this.cells <= 0) return `[${[...parts, OPAQUE]}]`;
      parts.push(this.of(value, level));
    }
    return `[${parts}]`;
  }

  pairs(entries, level) {
    const parts = [];
    for (const [key, value] of entries) {
      if (this.cells <= 0) return `[${[...parts, `[${OPAQUE},${OPAQUE}]`]}]`;
      parts.push(`[${this.of(key, level)},${this.of(value, level)}]`);
    }
    return `[${parts}]`;
  }
}

/** An invalid date is not a number. The reader holds only the years from 1 to 9999. */
function instant(date) {
  if (Number.isNaN(Date.prototype.getTime.call(date))) return '{"float":"nan"}';
  const text = Date.prototype.toISOString.call(date);
  return /^(?!0000)\d{4}-/.test(text) ? `{"time":"${text}"}` : OPAQUE;
}

/** An object's data, read without running its getters. */
function* fieldsOf(object) {
  for (const key of Object.keys(object)) {
    const field = Object.getOwnPropertyDescriptor(object, key);
    if ("value" in field && typeof field.value !== "function") yield [key, field.value];
  }
}

const TAGS = {
  float: (name) => ({ nan: NaN, inf: Infinity, "-inf": -Infinity })[name],
  int: (digits) => (digits[0] === "-" ? -Infinity : Infinity),
  bigint: (digits) => (digits[0] === "-" ? -BigInt(digits.slice(1)) : BigInt(digits)),
  unknown: (name) => (name === "undefined" ? undefined : null),
  duration: (seconds) => seconds * 1000,
  decimal: Number,
  bytes: (digits) => Buffer.from(digits, "hex"),
};

/** Makes a tagged value afresh from the classes of `realm`, so that `instanceof Array` holds there. */
function revive(value, realm, finders = {}) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) {
    const items = new realm.Array();
    for (const item of value) items.push(revive(item, realm, finders));
    return items;
  }
  const [[tag, content]] = Object.entries(value);
  if (tag in finders) return finders[tag](content);
  const revived = revive(content, realm, finders);
  if (tag === "complex") return Object.assign(new realm.Object(), { re: revived[0], im: revived[1] });
  if (tag === "map") return new realm.Map(revived);
  if (tag === "set") return new realm.Set(revived);
  // An object would turn a tuple or another object into a string.
  if (tag === "dict" && revived.some(([key]) => key && typeof key === "object")) return new realm.Map(revived);
  if (tag === "dict" || tag === "record") return realm.Object.fromEntries(revived);
  return tag in TAGS ? TAGS[tag](revived) : revived;
}

module.exports = { OPAQUE, Snapshot, UNDEFINED, fieldsOf, revive };
