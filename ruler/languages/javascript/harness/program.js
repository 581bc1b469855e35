// Runs one variant, from fresh state each time.
"use strict";
const fs = require("fs");
const { isBuiltin } = require("module");
const { Files } = require("./files.js");
const { Realm } = require("./realm.js");
const { Script, failure, failureOf } = require("./script.js");
const { Source } = require("./sources.js");
const { Surroundings } = require("./surroundings.js");
const { attempt } = require("./tracer.js");

const DOCUMENTS_OPTIONAL = /@param\s*\{[^}]*(=\}|\}\s*\[)|[(,]\s*\w+\?:/;
const BARE_NAME = /(?:require\s*\(|import\s*\(?|from)\s*["']([^.'"][^'"]*)/g;
const USES_MODULES = /\b(import|export|exports|require)\b/;
const STACK_FRAMES = 4; // enough to get from a built-in function to the line that called it

let realm;

class Program {
  /** A unit is one file. `names` are those that scripts need. */
  constructor({ units, isWhole, names }, nodes, tracer) {
    const code = units.map((unit) => unit.code).join("\n");
    const hasOptional = units.some((unit) => DOCUMENTS_OPTIONAL.test(unit.written ?? unit.code));
    Object.assign(this, { code, isWhole, nodes, tracer, hasOptional });
    this.sources = units.map((unit) => new Source(unit, names, Object.keys(nodes)));
    const places = (source) => [source.place, attempt(() => fs.realpathSync(source.place), source.place)];
    this.own = new Map(this.sources.flatMap((source) => places(source).map((place) => [place, source])));
    this.mayLoadPackages = Array.from(code.matchAll(BARE_NAME)).some(([, name]) => !isBuiltin(name));
    // Node could call nothing in such files: they are scripts for a page, and see each other's names.
    this.sharesNames = units.length > 1 && !USES_MODULES.test(code);
  }

  /** The first of each file, as [line, column, message]. */
  syntaxErrors() {
    return this.sources.flatMap((source) => {
      const error = source.syntaxError();
      return error ? [[error[0] && error[0] + source.linesBefore, ...error.slice(1)]] : [];
    });
  }

  /**
   * Does what should not count as the run's time, and returns the run: a generator that yields the promises
   * which it waits for, and returns an outcome's fields as JSON.
   */
  ready(test) {
    if (!realm?.reset()) realm = new Realm(this.nodes);
    // A trace reads variables too early on purpose, and stack traces would be most of its cost.
    Reflect.set(realm.Error, "stackTraceLimit", this.tracer ? 0 : STACK_FRAMES);
    realm.spoilt = this.isWhole || this.sharesNames;
    const main = this.isWhole ? this.sources.at(-1) : undefined;
    const around = new Surroundings(test.stdin ?? "", main?.place, this.tracer);
    around.sources = this.sources;
    realm.provide(around.names);
    // A global of its own would be slow to look up.
    Object.defineProperty(realm.classes.Math, "$choice", { value: test.choice ?? 0, configurable: true });
    this.tracer?.prepare(test.window, this.isWhole ? around : undefined);
    return this.run(new Files(this.own, main, realm, around, this.tracer), around, test);
  }

  *run(files, around, test) {
    let fields = "";
    try {
      fields = yield* (this.isWhole ? this.runWhole(files, around) : this.runScript(files, around, test));
    } catch (error) {
      if (!around.stopped) return failureOf(error, around);
    }
    if (around.flooded) return failure("output", "wrote too much");
    const status = around.exitCode ?? (this.isWhole ? around.names.process.exitCode : undefined);
    if (status || (around.stopped && !this.isWhole)) return failureOf(`exit(${status})`, around);
    return `${fields}"stdout":${JSON.stringify(around.stdout)}`;
  }

  *runWhole(files, around) {
    this.tracer?.start(realm.globals, -1);
    for (const source of this.sharesNames ? this.sources : this.sources.slice(-1)) yield* this.load(files, source);
    yield* around.wait(realm);
    if (this.tracer?.top) this.tracer.leave(this.tracer.top);
    return "";
  }

  *runScript(files, around, test) {
    const needed = [...test.script.map((call) => call.file), ...test.objects.map(([, file]) => file)];
    const loaded = new Map();
    for (const source of this.sharesNames ? this.sources : needed.flatMap((file) => this.sourcesOf(file)))
      if (!loaded.has(source)) loaded.set(source, yield* this.loadLibrary(files, around, source));
    const holders = (file) => [...this.sourcesOf(file).flatMap((each) => loaded.get(each)), realm.globals];
    return yield* new Script(test, realm, holders, this.hasOptional).run(this.tracer, around);
  }

  /** Where to look for a name of this file, or of any file. */
  sourcesOf(file) {
    if (file === undefined) return [...this.sources].reverse();
    return [this.sources.find((source) => source.path === file) ?? this.sources.at(-1)];
  }

  /** A script cannot wait, so the modules that it may require are linked before it starts. */
  *load(files, source) {
    const mayRequire = this.sources.some((each) => !each.isModule);
    for (const each of this.sources.filter((other) => mayRequire && other.isModule && other !== source)) {
      try {
        yield* files.linked(each);
      } catch {
        // The error comes again if that file is needed.
      }
    }
    yield* files.load(source);
    const shared = this.sharesNames ? namesIn(files.stateOf(source)) : {};
    realm.provide(Object.fromEntries(Object.entries(shared).filter(([, value]) => value !== undefined)));
  }

  /** A file's own names, and its exports. Its driver has no input here, and may fail for want of it. */
  *loadLibrary(files, around, source) {
    try {
      yield* this.load(files, source);
    } catch (error) {
      const isDriver = around.stopped ? !around.exitCode || !around.unset.length : around.wantedInput;
      if (!isDriver) throw error;
    }
    around.forget();
    return [namesIn(files.stateOf(source)), exportsIn(files.exportsOf(source))].flat();
  }
}

function namesIn({ getters }) {
  return Object.fromEntries(getters.map(([name, getter]) => [name, attempt(getter)]));
}

/** An ES module's become a plain object, and its default export is also a holder of its own. */
function exportsIn(exports) {
  if (exports?.[Symbol.toStringTag] !== "Module") return exports?.__esModule ? [exports, exports.default] : [exports];
  const names = Object.getOwnPropertyNames(exports);
  const plain = Object.fromEntries(names.map((name) => [name, attempt(() => exports[name])]));
  return [plain, plain.default];
}

module.exports = { Program };
