// Compiles and runs one variant, from fresh state each time.
//
// A new context costs far more than a typical run. So the code becomes the body of a function, whose
// variables are new at each call, and the context is replaced only where a run may have altered it.
"use strict";
const vm = require("vm");
const { Files } = require("./files.js");
const { ArgumentsError, CELLS, Script, failure, failureOf } = require("./script.js");
const { Snapshot, revive } = require("./snapshots.js");
const { Surroundings } = require("./surroundings.js");

const ALTERS_BUILT_INS =
  /[Pp]rototype|__proto__|\bglobal(This)?\b|\beval\b|\bdefinePropert|\b[A-Z]\w*\.\w+\s*=[^=]/;
const READS_INPUT = /\b(stdin|argv|readFileSync|prompt)\b/;
const MAY_HOLD_METHODS =
  /\bclass\s+([^\s{(]+)|([\w$]+)\.prototype\b|^(?:var|let|const)\s+([\w$]+)\s*=\s*(?:[({]|class\b|function\b)/gm;
const STRICT = /^(?:\s|\/\/.*\n|\/\*[^]*?\*\/)*(["'])use strict\1/;
const TAKES_ANY_NUMBER = /^[^)]*(=[^>]|\.\.\.)|\barguments\b/;
const MAY_OMIT_SOME = /\bundefined\b|\btypeof\b|\bnull\b|\?\?|\|\|=|(\w+)\s*=\s*\1\s*\|\|/;
// A context's globals are slow to look up; these are passed in as parameters.
const HOT_GLOBALS = ["Array", "BigInt", "Map", "Math", "Number", "Object", "Set", "String", "parseInt"];
const AROUND = [...Object.keys(new Surroundings("", false).names), "__expose", "__tracer"];
const USUAL_NODES = `({
  ListNode: function ListNode(val = 0, next = null) { Object.assign(this, { val, next }); },
  TreeNode: function TreeNode(val = 0, left = null, right = null) { Object.assign(this, { val, left, right }); },
})`;
const PARAMETERS = [...HOT_GLOBALS, ...AROUND, "ListNode", "TreeNode"];
const DRAIN_PROMISES = new vm.Script("");

class Realm {
  constructor() {
    this.globals = vm.createContext({}, { microtaskMode: "afterEvaluate" });
    // The trace reads variables too early on purpose, and stack traces would be most of its cost.
    const setUp = "Error.stackTraceLimit = 0; Object.defineProperty(this, 'global', { value: this });";
    this.classes = vm.runInContext(`${setUp} ({ ${HOT_GLOBALS} })`, this.globals);
    this.nodes = vm.runInContext(USUAL_NODES, this.globals);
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
function syntaxError(code, entry) {
  try {
    if (entry === null) vm.compileFunction(asynchronous(code), [], { filename: "program" });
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
  constructor({ units, entry, names }, tracer) {
    const code = units.map((unit) => unit.code).join("\n");
    Object.assign(this, { code, entry, names, tracer });
    this.altersBuiltIns = ALTERS_BUILT_INS.test(code);
    this.units = units.map((unit) => ({ ...unit, script: this.compiled(unit) }));
  }

  compiled({ code, shadow }) {
    // Syntax that node knows and the parser does not may break the shadow; the run then has no steps.
    const text = shadow && !syntaxError(shadow, this.entry) ? shadow : code;
    const opening = (STRICT.test(code) ? '"use strict";' : "") + (this.entry === null ? "" : this.exposing(code));
    const body = this.entry === null ? asynchronous(text) : text;
    return new vm.Script(`(function (${PARAMETERS}) { return function () {${opening}${body}\n} })`);
  }

  /** Code that hands out the entry and the classes that may hold it, even if the top level then throws. */
  exposing(code) {
    const [name, owner] = this.entry.split(".").reverse();
    const named = Array.from(code.matchAll(MAY_HOLD_METHODS), (found) => found.slice(1).find(Boolean));
    const classes = owner ? [owner] : [...new Set(named)];
    const getter = (each) =>
      isName(each) ? `() => typeof ${each} === "undefined" ? undefined : ${each}` : "() => undefined";
    const scope = [...new Set([...this.names, ...classes])].map((each) => `[${JSON.stringify(each)},${getter(each)}]`);
    this.name = name;
    return `__expose(${getter(owner ? "" : name)}, [${classes.map(getter)}], [${this.names.length ? scope : ""}]);`;
  }

  /** Does what should not count as the run's time, and returns the run. It gives an outcome's fields as JSON. */
  ready(test) {
    if (!realm?.reset()) realm = new Realm();
    realm.spoilt = this.altersBuiltIns || this.entry === null;
    const around = new Surroundings(test.stdin ?? "", this.entry === null);
    this.tracer?.prepare(test.window, this.entry === null ? around : undefined);
    const files = new Files(this.units, around, Boolean(test.script), (unit, names) => {
      const given = AROUND.map((name) => (name === "__tracer" ? this.tracer : names[name]));
      const outer = unit.script.runInContext(realm.globals);
      const top = outer(...Object.values(realm.classes), ...given, ...Object.values(realm.nodes));
      return (exports) => top.call(this.names.length || this.units.length > 1 ? exports : undefined);
    });
    const args = revive(test.args ?? [], realm.classes);
    return () => {
      let fields = "";
      try {
        if (this.entry === null) fields = this.runWhole(files, around);
        else fields = test.script ? this.runScript(files, around, test) : this.call(files, around, args);
      } catch (error) {
        if (!around.stopped) return failureOf(error);
      }
      if (around.flooded) return failure("output", "wrote too much");
      if (around.exitCode || (around.stopped && this.entry))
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

  /** The program's own driver has no input here, and may fail for want of it. */
  load(files, around, unit) {
    try {
      files.load(unit);
    } catch (error) {
      if (!around.stopped && !READS_INPUT.test(unit.code)) throw error;
    }
    Object.assign(around, { stdout: "", exitCode: undefined, flooded: false });
    return files.loaded.get(unit);
  }

  runScript(files, around, test) {
    const holders = new Map();
    const unitOf = (file) => this.units.find((unit) => unit.path === file) ?? this.units.at(-1);
    for (const unit of new Set([...test.script.map((call) => call.file), ...test.objects.map((each) => each[1])].map(unitOf))) {
      try {
        const { module, exposed } = this.load(files, around, unit);
        const scope = Object.fromEntries(exposed[2].map(([name, getter]) => [name, getter()]));
        holders.set(unit, [scope, module.exports, realm.globals]);
      } catch (error) {
        throw new ArgumentsError(`${unit.path} cannot be loaded: ${error}`);
      }
    }
    this.tracer?.start(realm.globals, 0);
    return new Script(test, realm.classes, (file) => holders.get(unitOf(file))).run(this.tracer, () => around.stopped);
  }

  call(files, around, args) {
    const unit = this.units.findLast(({ code }) => code.includes(this.name)) ?? this.units.at(-1);
    const { module, exposed } = this.load(files, around, unit);
    const [owner, method] = this.find(exposed[0], exposed[1], module.exports);
    checkCount(method, args.length);
    this.tracer?.start(realm.globals, 0);
    const returned = Reflect.apply(method, owner, args);
    const [result, after] = [returned, args].map((value) => new Snapshot(CELLS, "null").take(value));
    return `"returned":${result},"args":${after},`;
  }

  /** The entry's `this` and the entry: a function, a static method, a method, or an export. */
  find(direct, classes, exported) {
    if (typeof direct() === "function") return [undefined, direct()];
    const outside = [exported, ...Object.values(exported ?? {}), ...Object.values(realm.globals)];
    for (const owner of [...classes.map((getter) => getter()), ...outside]) {
      if (typeof owner?.[this.name] === "function") return [owner, owner[this.name]];
      if (typeof owner?.prototype?.[this.name] === "function")
        return [new owner(), owner.prototype[this.name]];
    }
    if (typeof exported === "function" && [this.name, ""].includes(exported.name))
      return [undefined, exported];
    if (typeof realm.globals[this.name] === "function") return [undefined, realm.globals[this.name]];
    if (new RegExp(`(function\\s+|\\.)${this.name.replaceAll("$", "\\$")}\\s*(\\(|=\\s*function)`).test(this.code))
      throw new ArgumentsError(`'${this.name}' is not exported, so it cannot be called`);
    throw new ReferenceError(`no function is named '${this.entry}'`);
  }
}

/** JavaScript lets any count pass. A count is refused where the function shows no sign of allowing for it. */
function checkCount(method, count) {
  if (count === method.length) return;
  const allowing = count > method.length ? TAKES_ANY_NUMBER : MAY_OMIT_SOME;
  if (!allowing.test(method))
    throw new ArgumentsError(`the function takes ${method.length} arguments, not ${count}`);
}

function isName(text) {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text) && !syntaxError(`var ${text}`, "");
}

module.exports = { Program, failure, syntaxError };
