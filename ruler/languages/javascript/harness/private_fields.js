// Reads the `#private` fields of objects, which only node's inspector can see.
"use strict";
const { Snapshot, fieldsOf } = require("./snapshots.js");
// Not on first use: a test's time limit could stop it half loaded, and so it would stay.
const inspector = process.features.inspector && require("inspector");

const PRIVATE_FIELD = /\.#[\w$]/;
const declares = new WeakMap();
const bridge = { object: null, values: null };
let session, bridgeId;

/** Shows private fields too, by their names without the `#`. */
class WholeSnapshot extends Snapshot {
  row(object) {
    const fields = new Map([...privateFieldsOf(object), ...fieldsOf(object)]);
    return super.row(object, undefined, fields);
  }
}

function mayHaveSome(prototype) {
  if (!prototype) return false;
  if (!declares.has(prototype)) {
    const kind = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
    const text = typeof kind === "function" ? Function.prototype.toString.call(kind) : "";
    declares.set(prototype, PRIVATE_FIELD.test(text) || mayHaveSome(Object.getPrototypeOf(prototype)));
  }
  return declares.get(prototype);
}

/** A session in the same thread answers before `post` returns. */
function ask(method, parameters) {
  let answer;
  session.post(`Runtime.${method}`, parameters, (_, result) => (answer = result));
  return answer;
}

function connect() {
  session = new inspector.Session();
  session.connect();
  globalThis.rulerBridge = bridge;
  bridgeId = ask("evaluate", { expression: "rulerBridge" }).result.objectId;
  delete globalThis.rulerBridge;
}

function onBridge(functionDeclaration, args = []) {
  return ask("callFunctionOn", { objectId: bridgeId, objectGroup: "fields", functionDeclaration, arguments: args });
}

function privateFieldsOf(object) {
  if (!inspector || !mayHaveSome(Object.getPrototypeOf(object))) return [];
  if (!bridgeId) connect();
  bridge.object = object;
  const { objectId } = onBridge("function () { return this.object; }").result;
  const all = ask("getProperties", { objectId, ownProperties: true }).privateProperties ?? [];
  const fields = all.filter((each) => each.value && each.value.type !== "function");
  onBridge("function (...values) { this.values = values; }", fields.map((each) => each.value));
  ask("releaseObjectGroup", { objectGroup: "fields" });
  return fields.map((each, place) => [each.name.slice(1), bridge.values[place]]);
}

module.exports = { WholeSnapshot };
