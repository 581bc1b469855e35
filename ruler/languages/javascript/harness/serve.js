// Answers the requests of ruler/running/wire.py for the variants in job.json.
// One more request, {"check": true}, is answered by each variant's syntax errors.
"use strict";
const fs = require("fs");
const vm = require("vm");
const { Program, failure, syntaxError } = require("./program.js");
const { Tracer } = require("./tracer.js");

const { variants, nodes } = JSON.parse(fs.readFileSync("job.json", "utf8"));
const programs = [];
const timedScope = vm.createContext({ run: null });
const timedCall = new vm.Script("run()");
const rejections = [];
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

/** An outcome's fields, or null where the run was stopped after `wallSeconds`. */
function within(wallSeconds, run) {
  timedScope.run = run;
  try {
    return timedCall.runInContext(timedScope, { timeout: Math.ceil(wallSeconds * 1000) });
  } catch (error) {
    return error?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? null : failure("exception", error);
  }
}

/** `vm` stops a script by the wall clock. A run that was stopped short of its CPU time starts again. */
function timed(program, test, seconds) {
  for (let wallSeconds = seconds * slowness * 1.1; ;) {
    const run = program.ready(test);
    const started = cpuSeconds();
    const fields = program.tracer ? run() : within(wallSeconds, run); // the kernel times a trace
    const used = cpuSeconds() - started;
    if (fields !== null) return [fields, used];
    slowness = Math.min(Math.max(wallSeconds / used, 1), 4);
    if (used >= 0.8 * seconds) return [failure("timeout", "ran out of time"), used];
    wallSeconds *= Math.min((1.2 * seconds) / used, 8);
  }
}

async function answer(index, test, seconds) {
  const variant = variants[index];
  programs[index] ??= new Program(variant, nodes, variant.units[0].shadow ? new Tracer(write) : undefined);
  let [fields, used] = timed(programs[index], test, seconds);
  if (/\basync\b|\bawait\b|\bPromise\b/.test(programs[index].code)) {
    await new Promise(setImmediate); // node reports rejected promises only between tasks
    const error = rejections.splice(0).find((reason) => typeof reason !== "symbol");
    if (error !== undefined) fields = failure("exception", error);
  }
  write(`{${fields},"cpu_seconds":${used}}`);
}

function syntaxErrors({ units, isWhole }) {
  return units.flatMap(({ code, linesBefore }) => {
    const error = syntaxError(code, isWhole);
    return error ? [[error[0] && error[0] + linesBefore, ...error.slice(1)]] : [];
  });
}

async function serve() {
  let setting;
  for (const request of requests()) {
    if (request.check) write(JSON.stringify(variants.map(syntaxErrors)));
    else if (request.tests) setting = request;
    else await answer(request.variant, setting.tests[request.test], setting.seconds);
  }
}

process.on("unhandledRejection", (reason) => rejections.push(reason));
serve().catch((error) => {
  fs.writeSync(2, String(error));
  process.exit(1);
});
