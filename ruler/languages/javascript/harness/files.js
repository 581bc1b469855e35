// Loads the files of one run, each once and in its own module system. Packages are loaded anew too.
"use strict";
const fs = require("fs");
const { isBuiltin } = require("module");
const path = require("path");
const { fileURLToPath, pathToFileURL } = require("url");
const vm = require("vm");
const { coded, imported, metaKeys, required } = require("./resolving.js");
const { HANDED, Source } = require("./sources.js");
const { attempt } = require("./tracer.js");

const foreign = new Map();
/** The run in progress. A script is compiled once, and so has one callback for `import()`. */
let current;

class Files {
  /** `own` maps places to the program's sources, and `main` is the one that was started, if any. */
  constructor(own, main, realm, around, tracer) {
    Object.assign(this, { own, main, realm, around, tracer, states: new Map(), synthetic: new Map() });
    this.isOwn = (place) => own.has(place);
    current = this;
  }

  /** Of one file: its `getters`, and its CommonJS `module` or its ES `record`. */
  stateOf(source) {
    if (!this.states.has(source)) this.states.set(source, { getters: [] });
    return this.states.get(source);
  }

  exportsOf(source) {
    const { module, record } = this.stateOf(source);
    return this.isLinked(source) ? attempt(() => record.namespace) : module?.exports;
  }

  isLinked(source) {
    return !["unlinked", "linking", undefined].includes(this.stateOf(source).record?.status);
  }

  /** Runs a file's top level. Like `linked`, it yields the promises that it has to wait for. */
  *load(source) {
    if (!source.isModule) return void this.commonModule(source);
    yield* this.linked(source);
    const state = this.evaluated(source);
    yield* this.around.wait(this.realm, () => state.isLoaded || state.record.status === "errored");
    if (state.record.status === "errored") throw state.record.error;
    if (!state.isLoaded) throw new Error("a top-level await never settles");
  }

  handedTo(source) {
    const state = this.stateOf(source);
    this.realm.spoilt ||= source.altersBuiltIns;
    const __expose = (getters) => (state.getters = getters);
    const __loaded = () => (state.isLoaded = true);
    return { ...this.realm.classes, ...this.realm.nodes, __expose, __loaded, __tracer: this.tracer };
  }

  placeOf(from, name, resolve) {
    if (from.links && Object.hasOwn(from.links, name)) return from.links[name];
    const key = `${resolve.name} ${name}`;
    if (!from.resolved.has(key)) from.resolved.set(key, resolve(from, name, this.isOwn));
    return from.resolved.get(key);
  }

  sourceAt(place) {
    if (!this.own.has(place) && !foreign.has(place))
      foreign.set(place, new Source({ place, code: fs.readFileSync(place, "utf8") }));
    return this.own.get(place) ?? foreign.get(place);
  }

  // CommonJS

  commonModule(source) {
    const state = this.stateOf(source);
    if (state.module) return state.module;
    const filename = source.place;
    const module = (state.module = { id: filename, filename, exports: new this.realm.classes.Object() });
    if (filename.endsWith(".json")) return Object.assign(module, { exports: this.realm.parseJson(source.code.trim()) });
    if (source === this.main) this.mainModule = module;
    else module.parent = {};
    module.require = this.requireFor(source);
    const handed = this.handedTo(source);
    const outer = source.script((name, _, attributes) => current.importLater(source, name, attributes));
    const top = outer.runInContext(this.realm.globals)(...source.handed.map((name) => handed[name]));
    top.call(module.exports, module.exports, module.require, module, filename, path.dirname(filename));
    return module;
  }

  requireFor(from) {
    const resolve = (name) => (isBuiltin(name) ? name : this.placeOf(from, name, required));
    const require = (name) => (isBuiltin(name) ? this.builtIn(name) : this.required(from, resolve(name)));
    return Object.assign(require, { resolve, main: this.mainModule, cache: {} });
  }

  required(from, place) {
    const source = place.endsWith(".node") ? undefined : this.sourceAt(place);
    if (!source || (source.isModule && !this.isLinked(source))) return from.nodeRequire(place);
    if (!source.isModule) return this.commonModule(source).exports;
    if (!process.features.require_module) throw coded("ERR_REQUIRE_ESM", `require() of ES Module ${place}`);
    const { record, isLoaded } = this.evaluated(source);
    if (record.status === "errored") throw record.error;
    if (!isLoaded) throw coded("ERR_REQUIRE_ASYNC_MODULE", `require() of ${place}, which has a top-level await`);
    return record.namespace;
  }

  builtIn(name) {
    const found = this.around.builtIn(name.replace(/^node:/, ""), name);
    if (found !== require("module")) return found;
    const createRequire = (at) => {
      const place = String(at).startsWith("file:") ? fileURLToPath(at) : at;
      return this.requireFor(this.own.get(place) ?? new Source({ place, code: "" }));
    };
    return { ...found, createRequire };
  }

  // ES modules

  *linked(source) {
    const record = this.record(source);
    if (record.status === "unlinked") yield this.link(record);
  }

  link(record) {
    return record.link((name, importer, { attributes, assert }) =>
      withAttributes(importer.imports.get(name), attributes ?? assert),
    );
  }

  /** Makes the records of all that it imports too. A script among those runs now, to tell its names. */
  record(source) {
    const state = this.stateOf(source);
    if (state.failure) throw state.failure;
    if (state.record) return state.record;
    const record = new vm.SourceTextModule(source.moduleText(), {
      context: this.realm.globals,
      identifier: source.url,
      initializeImportMeta: (meta) => Object.assign(meta, this.metaOf(source)),
      importModuleDynamically: (name, _, attributes) => this.importLater(source, name, attributes),
    });
    state.record = record;
    try {
      record.imports = new Map(record.dependencySpecifiers.map((name) => [name, this.imported(source, name)]));
    } catch (error) {
      throw (state.failure = error);
    }
    return record;
  }

  imported(from, name) {
    if (name === HANDED) return this.recordOf(from, this.handedTo(from));
    if (isBuiltin(name)) return this.recordOf(name, this.builtIn(name));
    const source = this.sourceAt(this.placeOf(from, name, imported));
    if (source.isModule) return this.record(source);
    const isJson = source.place.endsWith(".json");
    return this.recordOf(source.place, this.commonModule(source).exports, isJson);
  }

  /** A module with this as its default export, and with its properties as the others. */
  recordOf(key, exports, isJson = false) {
    if (this.synthetic.has(key)) return this.synthetic.get(key);
    const names = isJson ? [] : Object.keys(Object(exports)).filter((name) => name !== "default");
    const fill = () => {
      record.setExport("default", exports);
      for (const name of names) record.setExport(name, exports[name]);
    };
    const record = new vm.SyntheticModule(["default", ...names], fill, { context: this.realm.globals });
    this.synthetic.set(key, Object.assign(record, { isJson }));
    return record;
  }

  /** Its promise is settled in the program's own context, so the record's status tells how it went. */
  evaluated(source) {
    const state = this.stateOf(source);
    if (state.record.status === "linked") state.record.evaluate().catch(() => {});
    return state;
  }

  metaOf(source) {
    const resolve = (name) => (isBuiltin(name) ? name : pathToFileURL(this.placeOf(source, name, imported)).href);
    const { url, place } = source;
    const all = { url, resolve, filename: place, dirname: path.dirname(place), main: source === this.main };
    return Object.fromEntries(Object.entries(all).filter(([key]) => metaKeys().includes(key)));
  }

  importLater(from, name, attributes) {
    const load = async () => {
      const record = withAttributes(this.imported(from, name), attributes);
      if (record.status === "unlinked") await this.link(record);
      if (record.status === "linked") await record.evaluate();
      return record;
    };
    return this.around.pending(load());
  }
}

function withAttributes(record, attributes) {
  if (record.isJson && attributes?.type !== "json")
    throw coded("ERR_IMPORT_ATTRIBUTE_MISSING", 'a JSON module needs an import attribute of "type: json"');
  return record;
}

module.exports = { Files };
