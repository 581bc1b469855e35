// Answers the requests of ruler/running/wire.py for the variants in the file that it is given.
// One more request, {"check": true}, is answered by each variant's syntax errors.
"use strict";
const fs = require("fs");
const vm = require("vm");
const { Program } = require("./program.js");
const { prepareImports } = require("./resolving.js");
const { failure, failureOf } = require("./script.js");
const { Tracer } = require("./tracer.js");

const { variants, nodes } = JSON.parse(fs.readFileSync(process.argv[2], "utf8"));
const programs = [];
const timedScope = vm.createContext({ run: null });
const timedCall = new vm.Script("run()");
const rejections = [];
const MOST_BYTES = 256 << 20; // some versions of node never free a module
const LOADING_SECONDS = 3; // for the first run, which reads and compiles the packages
let hasLoaded = false;
let slowness = 1; // wall time for each second of CPU time, as last seen

function* requests() {
  const chunk = Buffer.allocUnsafe(1 << 16);
  let pending = "";
  for (let size; (size = fs.readSync(0, chunk));) {
    const lines = chunk.latin1Slice(0, size).split("\n");
    lines[0] = pending + lines[0];
    pending = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
}

function write(line) {
  const bytes = Buffer.from(line + "\n");
  for (let done = 0; done < bytes.length;) done += fs.writeSync(1, bytes, done);
}

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** What `step` gives, or null where it was stopped after `wallSeconds`. */
function within(wallSeconds, step) {
  timedScope.run = step;
  try {
    return timedCall.runInContext(timedScope, { timeout: Math.ceil(wallSeconds * 1000) });
  } catch (error) {
    return error?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? null : { done: true, value: failureOf(error) };
  }
}

/** The fields that a run returns, or null if it was stopped. Without `wallSeconds` it is not timed. */
async function finished(run, wallSeconds) {
  for (let step = () => run.next(); ; ) {
    const state = wallSeconds ? within(wallSeconds, step) : step();
    if (!state || state.done) return state && state.value;
    step = await state.value.then(
      () => () => run.next(),
      (error) => () => run.throw(error),
    );
  }
}

/** `vm` stops a script by the wall clock. A run that was stopped short of its CPU time starts again. */
async function timed(program, test, seconds) {
  const grace = program.mayLoadPackages && !hasLoaded ? LOADING_SECONDS : 0;
  hasLoaded ||= program.mayLoadPackages;
  for (let wallSeconds = seconds * slowness * 1.1 + grace; ; ) {
    const run = program.ready(test);
    const started = cpuSeconds();
    const fields = await finished(run, program.tracer ? 0 : wallSeconds); // the kernel times a trace
    const used = cpuSeconds() - started;
    if (fields !== null) return [fields, used];
    slowness = Math.min(Math.max(wallSeconds / used, 1), 4);
    if (used >= 0.8 * seconds) return [failure("timeout", "ran out of time"), used];
    wallSeconds *= Math.min((1.2 * seconds) / used, 8);
  }
}

function programAt(index) {
  const variant = variants[index];
  return (programs[index] ??= new Program(variant, nodes, variant.units[0].shadow ? new Tracer(write) : undefined));
}

async function answer(program, test, seconds) {
  const mayWait = /\b(async|await|Promise|import|export)\b/.test(program.code);
  if (mayWait) await prepareImports();
  let [fields, used] = await timed(program, test, seconds);
  if (mayWait) {
    await new Promise(setImmediate); // node reports rejected promises only between tasks
    const error = rejections.splice(0).find((reason) => typeof reason !== "symbol");
    if (error !== undefined && !/^"(failure|lacks)"/.test(fields)) fields = failureOf(error);
  }
  const isFull = mayWait && require("v8").getHeapStatistics().used_heap_size > MOST_BYTES;
  write(`{${fields},"cpu_seconds":${used}${isFull ? ',"restart":true' : ""}}`);
}

async function serve() {
  let setting;
  for (const request of requests()) {
    if (request.check) write(JSON.stringify(variants.map((_, index) => programAt(index).syntaxErrors())));
    else if (request.tests) setting = request;
    else await answer(programAt(request.variant), setting.tests[request.test], setting.seconds);
  }
}

for (const event of ["unhandledRejection", "uncaughtException"]) process.on(event, (reason) => rejections.push(reason));
serve().catch((error) => {
  fs.writeSync(2, String(error));
  process.exit(1);
});
