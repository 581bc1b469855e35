// Loads the files of one run, each once, and lets them require each other.
"use strict";
const { createRequire, isBuiltin } = require("module");
const { posix } = require("path");

class Files {
  /** `instantiate(unit, names)` gives the function that runs a unit's top level with those names around it. */
  constructor(units, around, instantiate) {
    Object.assign(this, { units, around, instantiate, loaded: new Map() });
  }

  /** Its `module`, and what its first statement exposed. The last unit has the run's own `module`. */
  load(unit) {
    if (this.loaded.has(unit)) return this.loaded.get(unit);
    const { names } = this.around;
    const module = unit === this.units.at(-1) ? names.module : { exports: {} };
    const state = { module, exposed: [] };
    this.loaded.set(unit, state);
    const require = Object.assign((name) => this.require(unit, name), { main: names.require.main });
    const __expose = (...found) => state.exposed.push(...found);
    this.instantiate(unit, { ...names, module, exports: module.exports, require, __expose })(module.exports);
    return state;
  }

  require(from, name) {
    if (isBuiltin(name)) return this.around.names.require(name);
    const path = posix.join(posix.dirname(from.path), name);
    const wanted = name.startsWith(".") ? [path, `${path}.js`, `${path}/index.js`] : [];
    const own = this.units.find((unit) => wanted.includes(posix.normalize(unit.path)));
    return own ? this.load(own).module.exports : createRequire(from.place)(name);
  }
}

module.exports = { Files };
