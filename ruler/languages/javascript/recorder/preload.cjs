// Puts the instrumented copies in the place of the source's files, wherever node compiles one.
"use strict";

const OPENING = /^((read|write|append)File|open|create(Read|Write)Stream)(Sync)?$/;
const REWRITING_RUNNER = /\/(jest-runtime\/build|vite\/dist|tsx\/dist)\//;
const NODE_LOADER = /node:internal\/modules\/cjs\/loader/;

if (process.env.RULER_RECORD) install();

function install() {
  const fs = require("node:fs");
  const Module = require("node:module");
  const { fileURLToPath, pathToFileURL } = require("node:url");
  const vm = require("node:vm");
  const { isInternalThread } = require("node:worker_threads");
  const { files, fileAt, isScript } = require("./plan.cjs");
  const { withCopy } = require("./modules.cjs");
  const recorder = require("./calls.cjs");
  const { readFileSync } = fs;

  const offer = (scope) => Object.defineProperty(scope, "$ruler", { value: recorder, configurable: true });
  offer(globalThis);

  /** A plain script may be joined to others, so it is found by its text. */
  function instrumented(code, kind = "copy") {
    if (typeof code !== "string") return code;
    const plain = code.replaceAll("\r\n", "\n");
    const found = files.filter((each) => each.copy !== each.original && plain.includes(each.original.trim()));
    const replaced = (text, each) => text.replace(each.original.trim(), () => each[kind].trim());
    return found.length ? found.reduce(replaced, plain) : code;
  }

  function intercept(owner, name, apply) {
    owner[name] = new Proxy(owner[name], { apply });
  }

  intercept(Module.prototype, "_compile", (compile, module, [code, name, ...rest]) => {
    const file = fileAt(name);
    const loading = file && !isScript(file) ? recorder.load() : null;
    try {
      return compile.call(module, instrumented(code), name, ...rest);
    } finally {
      loading?.leave();
    }
  });

  for (const name of ["runInThisContext", "runInContext", "runInNewContext", "compileFunction"]) {
    intercept(vm, name, (run, self, [code, scope, ...rest]) => {
      if (name === "runInNewContext") scope = offer(scope ?? {});
      return run.call(self, instrumented(code), scope, ...rest);
    });
  }
  intercept(vm, "createContext", (create, self, args) => offer(create.apply(self, args)));
  intercept(vm.Script.prototype, "runInNewContext", (run, script, [scope, ...rest]) =>
    run.call(script, offer(scope ?? {}), ...rest),
  );
  vm.Script = new Proxy(vm.Script, {
    construct: (Script, [code, ...rest], kind) => Reflect.construct(Script, [instrumented(code), ...rest], kind),
  });

  // Nothing can intercept `eval`, and some test runners rewrite a file before node compiles it. Only these
  // readers get the copy, so that no formatter or bundler ever saves it.
  function forReader(name, callee) {
    const file = typeof name !== "number" && fileAt(name);
    const frame = file ? frameCalling(callee) : "";
    return (content) => {
      let copy;
      if (file && rewrites(frame, file)) copy = instrumented(content.toString(), isScript(file) ? "copy" : "module");
      else if (file && /\b(eval|Function)\)?\(/.test(lineOf(frame))) copy = instrumented(content.toString());
      return copy === undefined ? content : typeof content === "string" ? copy : Buffer.from(copy);
    };
  }
  /** ts-node gets its text from node's loader, and ts-jest hands Jest what its compiler has read. */
  function rewrites(frame, file) {
    if (REWRITING_RUNNER.test(frame)) return true;
    if (file.path.endsWith("js")) return false;
    const hasTsJest = () => Object.keys(require.cache).some((each) => each.includes("/ts-jest/dist/"));
    return NODE_LOADER.test(frame) || (/\/(typescript\/lib|ts-jest\/dist)\//.test(frame) && hasTsJest());
  }

  for (const owner of [fs, fs.promises]) {
    for (const name of Object.keys(owner).filter((each) => OPENING.test(each))) {
      intercept(owner, name, function open(original, self, args) {
        recorder.opens(args[0]);
        const result = original.apply(self, args);
        if (name === "readFileSync") return forReader(args[0], open)(result);
        return name === "readFile" && owner !== fs ? result.then(forReader(args[0], open)) : result;
      });
    }
  }

  function frameCalling(callee) {
    const holder = {};
    Error.captureStackTrace(holder, callee);
    return String(holder.stack).split("\n")[1];
  }

  function lineOf(frame) {
    const [, name, line] = /[( ]((?:file:)?\/.*):(\d+):\d+\)?$/.exec(frame) ?? [];
    try {
      return readFileSync(name.startsWith("file:") ? fileURLToPath(name) : name, "utf8").split("\n")[line - 1];
    } catch {
      return "";
    }
  }

  Module.syncBuiltinESMExports();
  const hasModules = files.some((each) => /^\s*(export|import)\b/m.test(each.original));
  // The hooks of `register` run in a thread of their own, which preloads this file too.
  const isLoader = isInternalThread ?? (!require("node:worker_threads").isMainThread && !process.argv[1]);
  if (hasModules && !isLoader) {
    const scripts = files.filter(isScript).map((each) => each.path);
    if (Module.registerHooks) {
      Module.registerHooks({ load: (url, context, next) => withCopy(url, next(url, context), scripts) });
    } else {
      Module.register?.("./hooks.mjs", pathToFileURL(__filename), { data: scripts });
    }
  }
}
