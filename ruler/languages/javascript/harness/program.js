// Compiles and runs one variant, from fresh state each time.
//
// A new context costs far more than a typical run. So the code becomes the body of a function, whose
// variables are new at each call, and the context is replaced only where a run may have altered it.
"use strict";
const vm = require("vm");
const { Files } = require("./files.js");
const { ArgumentsError, Script, failure, failureOf } = require("./script.js");
const { Surroundings } = require("./surroundings.js");
const { attempt } = require("./tracer.js");

const ALTERS_BUILT_INS =
  /[Pp]rototype|__proto__|\bglobal(This)?\b|\beval\b|\bdefinePropert|\b[A-Z]\w*\.\w+\s*=[^=]/;
const READS_INPUT = /\b(stdin|argv|readFileSync|prompt)\b/;
const MAY_HOLD_METHODS =
  /\bclass\s+([^\s{(]+)|([\w$]+)\.prototype\b|^(?:var|let|const)\s+([\w$]+)\s*=\s*(?:[({]|class\b|function\b)/gm;
const STRICT = /^(?:\s|\/\/.*\n|\/\*[^]*?\*\/)*(["'])use strict\1/;
const DOCUMENTS_OPTIONAL = /@param\s*\{[^}]*(=\}|\}\s*\[)/;
// A context's globals are slow to look up; these are passed in as parameters.
const HOT_GLOBALS = ["Array", "BigInt", "Map", "Math", "Number", "Object", "Set", "String", "parseInt"];
const AROUND = [...Object.keys(new Surroundings("", false).names), "__expose", "__tracer"];
const DRAIN_PROMISES = new vm.Script("");

/** The code for a node that programs may use without defining it. Its first field is a number. */
function nodeClass([name, fields]) {
  const parameters = fields.map((field, place) => `${field} = ${place ? "null" : 0}`);
  return `function ${name}(${parameters}) { Object.assign(this, { ${fields} }); }`;
}

class Realm {
  constructor(nodes) {
    this.globals = vm.createContext({}, { microtaskMode: "afterEvaluate" });
    // The trace reads variables too early on purpose, and stack traces would be most of its cost.
    const setUp = "Error.stackTraceLimit = 0; Object.defineProperty(this, 'global', { value: this });";
    this.classes = vm.runInContext(`${setUp} ({ ${HOT_GLOBALS} })`, this.globals);
    this.nodes = vm.runInContext(`[${Object.entries(nodes).map(nodeClass)}]`, this.globals);
    this.inner = vm.runInContext("this", this.globals); // deleting from `globals` would leave a copy here
    this.spoilt = false;
  }

  /** Removes the last run's implicit globals, and says whether the context is now as good as new. */
  reset() {
    const names = Object.keys(this.globals);
    if (this.spoilt || names.some((name) => name in globalThis)) return false;
    return names.every((name) => delete this.inner[name]);
  }
}

let realm;

/** The first syntax error in `code`, as [line, column, message], or null. */
function syntaxError(code, isWhole) {
  try {
    if (isWhole) vm.compileFunction(asynchronous(code), [], { filename: "program" });
    else new vm.Script(code, { filename: "program" });
    return null;
  } catch (error) {
    const [place, , carets = ""] = String(error.stack).split("\n");
    return [Number(/^program:(\d+)$/.exec(place)?.[1] ?? 0), carets.indexOf("^") + 1, String(error)];
  }
}

/** A whole program may `await` at its top level. */
function asynchronous(code) {
  return /\bawait\b/.test(code)
    ? `${STRICT.test(code) ? '"use strict";' : ""}(async () => {${code}\n})()`
    : code;
}

class Program {
  /** A unit is a module, or all the files of a program that has none. `names` are those that scripts need. */
  constructor({ units, isWhole, isSource, names }, nodes, tracer) {
    const code = units.map((unit) => unit.code).join("\n");
    Object.assign(this, { code, isWhole, names, nodes, tracer });
    this.altersBuiltIns = ALTERS_BUILT_INS.test(code);
    // For a target of one file, a package that is not there is a fault of its own.
    this.mayLackPackages = !isWhole && (isSource || units.length > 1);
    this.hasOptional = DOCUMENTS_OPTIONAL.test(code);
    this.units = units.map((unit) => ({ ...unit, script: this.compiled(unit) }));
  }

  compiled({ code, shadow }) {
    // Syntax that node knows and the parser does not may break the shadow; the run then has no steps.
    const text = shadow && !syntaxError(shadow, this.isWhole) ? shadow : code;
    const opening = STRICT.test(code) ? '"use strict";' : "";
    const body = this.isWhole ? asynchronous(text) : this.exposing(code) + text;
    const parameters = [...HOT_GLOBALS, ...AROUND, ...Object.keys(this.nodes)];
    return new vm.Script(`(function (${parameters}) { return function () {${opening}${body}\n} })`);
  }

  /** Code that hands out the members and the classes that may hold them, even if the top level then throws. */
  exposing(code) {
    const classes = Array.from(code.matchAll(MAY_HOLD_METHODS), (found) => found.slice(1).find(Boolean));
    const names = [...new Set([...this.names, ...classes])].filter(isName);
    return `__expose([${names.map((each) => `["${each}", () => typeof ${each} === "undefined" ? undefined : ${each}]`)}]);`;
  }

  /** Does what should not count as the run's time, and returns the run. It gives an outcome's fields as JSON. */
  ready(test) {
    if (!realm?.reset()) realm = new Realm(this.nodes);
    realm.spoilt = this.altersBuiltIns || this.isWhole;
    const around = new Surroundings(test.stdin ?? "", this.isWhole);
    this.tracer?.prepare(test.window, this.isWhole ? around : undefined);
    const files = new Files(this.units, around, this.mayLackPackages, (unit, names) => {
      const given = AROUND.map((name) => (name === "__tracer" ? this.tracer : names[name]));
      const outer = unit.script.runInContext(realm.globals);
      const top = outer(...Object.values(realm.classes), ...given, ...realm.nodes);
      return (exports) => top.call(this.isWhole && this.units.length === 1 ? undefined : exports);
    });
    return () => {
      let fields = "";
      try {
        fields = this.isWhole ? this.runWhole(files, around) : this.runScript(files, around, test);
      } catch (error) {
        if (!around.stopped) return failureOf(error);
      }
      if (around.flooded) return failure("output", "wrote too much");
      if (around.exitCode || (around.stopped && !this.isWhole))
        return failure("exception", `exit(${around.exitCode})`);
      return `${fields}"stdout":${JSON.stringify(around.stdout)}`;
    };
  }

  runWhole(files, around) {
    this.tracer?.start(realm.globals, -1);
    files.load(this.units.at(-1));
    DRAIN_PROMISES.runInContext(realm.globals);
    while (around.tasks.length && !around.stopped) {
      if (this.tracer) this.tracer.depth = 0;
      around.runNextTask();
      DRAIN_PROMISES.runInContext(realm.globals);
    }
    if (this.tracer?.top) this.tracer.leave(this.tracer.top);
    return "";
  }

  runScript(files, around, test) {
    const needed = [...test.script.map((call) => call.file), ...test.objects.map(([, file]) => file)];
    const units = new Set(needed.flatMap((file) => this.unitsOf(file)));
    const loaded = new Map(Array.from(units, (unit) => [unit, this.load(files, around, unit)]));
    const holders = (file) => [...this.unitsOf(file).flatMap((unit) => loaded.get(unit)), realm.globals];
    return new Script(test, realm, holders, this.hasOptional).run(this.tracer, () => around.stopped);
  }

  /** Where to look for a name of this file, or of any file. */
  unitsOf(file) {
    if (file === undefined) return [...this.units].reverse();
    return [this.units.find((unit) => unit.path === file) ?? this.units.at(-1)];
  }

  /** A unit's own names, and its exports. Its driver has no input here, and may fail for want of it. */
  load(files, around, unit) {
    try {
      files.load(unit);
    } catch (error) {
      if (!around.stopped && !READS_INPUT.test(unit.code))
        throw this.units.length > 1 ? new ArgumentsError(`${unit.path} cannot be loaded: ${error}`) : error;
    }
    Object.assign(around, { stdout: "", exitCode: undefined, flooded: false });
    const { module, getters } = files.loaded.get(unit);
    return [Object.fromEntries(getters.map(([name, getter]) => [name, attempt(getter)])), module.exports];
  }
}

function isName(text) {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text) && !syntaxError(`var ${text}`, false);
}

module.exports = { Program, failure, syntaxError };
