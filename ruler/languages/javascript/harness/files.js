// Loads the files of one run, each once, and lets them require each other.
"use strict";
const { createRequire, isBuiltin } = require("module");
const { posix } = require("path");
const { ArgumentsError } = require("./script.js");

/** Stands for a package that is not installed, so that only the calls that use it go unchecked. */
function absent(name) {
  const refuse = () => {
    throw new ArgumentsError(`the package '${name}' is not installed`);
  };
  return new Proxy(function () {}, { get: refuse, apply: refuse, construct: refuse });
}

class Files {
  /** `instantiate(unit, names)` gives the function that runs a unit's top level with those names around it. */
  constructor(units, around, mayLackPackages, instantiate) {
    Object.assign(this, { units, around, mayLackPackages, instantiate, loaded: new Map() });
  }

  /** Its `module`, and the `getters` of the names that it exposed. The last unit has the run's own `module`. */
  load(unit) {
    if (this.loaded.has(unit)) return this.loaded.get(unit);
    const { names } = this.around;
    const module = unit === this.units.at(-1) ? names.module : { exports: {} };
    const state = { module, getters: [] };
    this.loaded.set(unit, state);
    const require = Object.assign((name) => this.require(unit, name), { main: names.require.main });
    const __expose = (getters) => (state.getters = getters);
    this.instantiate(unit, { ...names, module, exports: module.exports, require, __expose })(module.exports);
    return state;
  }

  require(from, name) {
    if (isBuiltin(name)) return this.around.names.require(name);
    const path = posix.join(posix.dirname(from.path), name);
    const wanted = name.startsWith(".") ? [path, `${path}.js`, `${path}/index.js`] : [];
    const own = this.units.find((unit) => wanted.includes(posix.normalize(unit.path)));
    if (own) return this.load(own).module.exports;
    try {
      return createRequire(from.place)(name);
    } catch (error) {
      if (this.mayLackPackages && !wanted.length && error.code === "MODULE_NOT_FOUND") return absent(name);
      throw error;
    }
  }
}

module.exports = { Files };
