// The context in which programs run. A new one costs far more than a typical run, so it is kept while it can be.
"use strict";
const { types } = require("util");
const vm = require("vm");
const { settle, stopClock } = require("./inside.js");

// A context's globals are slow to look up, so each file is handed these.
const HOT_GLOBALS = ["Array", "BigInt", "Map", "Math", "Number", "Object", "Set", "String", "parseInt"];
const NODE_GLOBALS = Object.getOwnPropertyNames(globalThis);
const DRAIN_PROMISES = new vm.Script("");

/** The code for a node that programs may use without defining it. Its first field is a number. */
function nodeClass([name, fields]) {
  const parameters = fields.map((field, place) => `${field} = ${place ? "null" : 0}`);
  return `${name}: function ${name}(${parameters}) { Object.assign(this, { ${fields} }); }`;
}

function isBytes(value) {
  return this.name === "Uint8Array" ? types.isUint8Array(value) : this.prototype.isPrototypeOf(value);
}

class Realm {
  constructor(nodes) {
    this.globals = vm.createContext({}, { microtaskMode: "afterEvaluate" });
    this.Error = vm.runInContext("Error", this.globals);
    const setUp = "Object.defineProperty(this, 'global', { value: this });";
    this.resetClock = vm.runInContext(`(${stopClock})(this)`, this.globals);
    this.settle = vm.runInContext(`(${settle})`, this.globals);
    this.classes = vm.runInContext(`${setUp} ({ ${HOT_GLOBALS} })`, this.globals);
    this.Date = vm.runInContext("Date", this.globals);
    // Node's buffers come from outside the realm.
    Object.defineProperty(vm.runInContext("Uint8Array", this.globals), Symbol.hasInstance, { value: isBytes });
    this.nodes = vm.runInContext(`({ ${Object.entries(nodes).map(nodeClass)} })`, this.globals);
    this.inner = vm.runInContext("this", this.globals); // deleting from `globals` would leave a copy here
    this.parseJson = this.inner.JSON.parse;
    this.spoilt = false;
    for (const name of NODE_GLOBALS.filter((each) => !(each in this.inner))) {
      const set = (value) => ((this.spoilt = true), this.provide({ [name]: value }));
      Object.defineProperty(this.globals, name, { get: () => globalThis[name], set, configurable: true });
    }
  }

  /** Sets globals that are none of the program's variables. */
  provide(values) {
    for (const [name, value] of Object.entries(values))
      Object.defineProperty(this.globals, name, { value, writable: true, configurable: true });
  }

  drainPromises() {
    DRAIN_PROMISES.runInContext(this.globals);
  }

  /** Removes the last run's implicit globals, and says whether the context is now as good as new. */
  reset() {
    this.resetClock();
    const names = Object.keys(this.globals);
    if (this.spoilt || names.some((name) => name in globalThis)) return false;
    return names.every((name) => delete this.inner[name]);
  }
}

module.exports = { HOT_GLOBALS, Realm };
