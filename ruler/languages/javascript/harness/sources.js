// One file of code, read as node reads it, and compiled for all runs.
"use strict";
const fs = require("fs");
const { SourceMap, createRequire, isBuiltin } = require("module");
const path = require("path");
const { pathToFileURL } = require("url");
const vm = require("vm");
const { HOT_GLOBALS } = require("./realm.js");

const COMMON_NAMES = ["exports", "require", "module", "__filename", "__dirname"];
/** What a module imports to get the names that a script is handed as parameters. */
const HANDED = "ruler:handed";
const ALTERS_BUILT_INS =
  /[Pp]rototype|__proto__|\bglobal(This)?\b|\beval\b|\bdefinePropert|\b[A-Z]\w*(\.\w+|\[.*?\])\s*=[^=]|\bassign\([A-Z]/;
const MAY_HOLD_METHODS =
  /\bclass\s+([^\s{(]+)|([\w$]+)\.prototype\b|^(?:var|let|const|function|class)\s+([\w$]+)/gm;
const STRICT = /^(?:\s|\/\/.*\n|\/\*[^]*?\*\/)*(["'])use strict\1/;
const MODULE_SYNTAX = /\b(import|export|await)\b/;

function scriptError(code, parameters = COMMON_NAMES) {
  try {
    vm.compileFunction(code, parameters, { filename: "program" });
    return null;
  } catch (error) {
    return error;
  }
}

function moduleError(code) {
  try {
    new vm.SourceTextModule(code);
    return null;
  } catch (error) {
    return error;
  }
}

function isName(text) {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text) && !scriptError(`var ${text}`, []);
}

/** The `type` of the nearest package.json. */
function packageType(folder) {
  try {
    return JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8").trim()).type;
  } catch {
    const isLast = folder === path.dirname(folder) || path.basename(folder) === "node_modules";
    return isLast ? undefined : packageType(path.dirname(folder));
  }
}

/** Node loads its own parts on first use, and a run that was stopped just then would leave them broken. */
function preloadFor(code) {
  for (const [, name] of code.matchAll(/(?:require\s*\(|import\s*\(?|from)\s*["']([\w:/]+)["']/g))
    if (isBuiltin(name)) require(name);
  for (const name of new Set(code.match(/\b[A-Za-z]+\b/g))) void globalThis[name];
}

class Source {
  /**
   * `unit` is one of the program's own files, as ../runner.py describes it, or has only a `place` and `code`.
   * One that was compiled from the text `written` also has its module `type`, a source `map` or an `error`,
   * and `links` from the names that it imports to their places.
   */
  constructor(unit, names = [], nodeNames = []) {
    Object.assign(this, { isSaved: true, ...unit, url: pathToFileURL(unit.place).href, resolved: new Map() });
    this.code = unit.code.replace(/^\uFEFF?#!/, "//");
    this.isModule = this.readsAsModule();
    this.altersBuiltIns = ALTERS_BUILT_INS.test(this.written ?? this.code);
    preloadFor(this.code);
    this.nodeRequire = createRequire(unit.place);
    this.handed = [...HOT_GLOBALS, ...nodeNames, "__expose", "__tracer", "__loaded"];
    this.wanted = unit.path === undefined ? undefined : names;
  }

  /** By its ending, else by its package, else by its syntax. */
  readsAsModule() {
    const byEnding = { ".mjs": "module", ".cjs": "commonjs", ".json": "commonjs" }[path.extname(this.place)];
    const type = this.type ?? byEnding ?? (this.isSaved ? packageType(path.dirname(this.place)) : undefined);
    if (type === "module" || type === "commonjs") return type === "module";
    const error = MODULE_SYNTAX.test(this.code) && scriptError(this.code);
    return Boolean(error) && (!moduleError(this.code) || /\b(import|export)\b/.test(error.message));
  }

  errorIn(code) {
    return this.isModule ? moduleError(code) : scriptError(code);
  }

  /** The line and the column in the user's text, for those in `code`. */
  origin(line, column) {
    if (!this.map || !line) return [line, column];
    const entry = (this.lines ??= new SourceMap(JSON.parse(this.map))).findEntry(line - 1, Math.max(column - 1, 0));
    return [(entry.originalLine ?? -1) + 1, (entry.originalColumn ?? -1) + 1];
  }

  /** Its first syntax error as [line, column, message], or null. Only node's own check gives a module's line. */
  syntaxError() {
    const error = this.errorIn(this.code);
    if (!error) return this.error ?? null;
    const check = [process.execPath, ["--input-type=module", "--check"], { input: this.code }];
    const report = this.isModule ? require("child_process").spawnSync(...check).stderr : error.stack;
    const [place, , carets = ""] = String(report).split("\n");
    return [...this.origin(Number(/:(\d+)$/.exec(place)?.[1] ?? 0), carets.indexOf("^") + 1), String(error)];
  }

  /** The code to run. It first hands out the members, so they can be called even if the top level then throws. */
  get body() {
    // Syntax that node knows and the parser does not may break the shadow; the run then has no steps.
    const text = this.shadow && !this.errorIn(this.shadow) ? this.shadow : this.code;
    if (!this.wanted) return text;
    const holders = Array.from(this.code.matchAll(MAY_HOLD_METHODS), (found) => found.slice(1).find(Boolean));
    const names = [...new Set([...this.wanted, ...holders])].filter((each) => isName(each) && each !== "exports");
    const allowed = this.isModule || STRICT.test(this.code) ? names.filter(isStrictName) : names;
    const getters = allowed.map((each) => `["${each}", () => typeof ${each} === "undefined" ? undefined : ${each}]`);
    return `__expose([${getters}]);${text}`;
  }

  /** A script gives a function of the `handed` names, which gives one of `COMMON_NAMES`, which runs it. */
  script(importModuleDynamically) {
    const opening = STRICT.test(this.code) ? '"use strict";' : "";
    const text = () =>
      `(function (${this.handed}) { return function (${COMMON_NAMES}) {${opening}${this.body}\n} })`;
    return (this.compiled ??= new vm.Script(text(), { filename: this.place, importModuleDynamically }));
  }

  /** A module's text. It imports the `handed` names that it does not declare, and says when it has ended. */
  moduleText() {
    if (this.compiled) return this.compiled;
    const { body, handed } = this;
    const importing = (names) => `${body}\n;__loaded();import { ${names} } from "${HANDED}";`;
    const free = moduleError(importing(handed)) ? handed.filter((each) => !moduleError(importing([each]))) : handed;
    return (this.compiled = moduleError(body) ? body : importing(free));
  }
}

function isStrictName(name) {
  return !scriptError(`"use strict"; var ${name}; async () => { var ${name} }`);
}

module.exports = { HANDED, Source };
