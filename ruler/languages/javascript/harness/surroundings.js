// What a program finds around it: node's own modules, with stand-ins for its streams, timers and process.
"use strict";
const { EventEmitter } = require("events");
const { format } = require("util");

const OUTPUT_CHARACTERS = 4 << 20;
const QUIET_CONSOLE = Object.fromEntries(Object.keys(console).map((name) => [name, () => {}]));
const REAL_IN_PROCESS = "arch cpuUsage cwd execPath features hrtime memoryUsage pid platform release uptime version versions";
const REAL_PROCESS = Object.fromEntries(REAL_IN_PROCESS.split(" ").map((name) => [name, process[name]]));
const ENVIRONMENT = { ...process.env };
const STDIN = [0, "/dev/stdin"];
const STDOUT = [1, "/dev/stdout"];
/** Turns of node's own loop with nothing known to be under way, after which an await is given up. */
const IDLE_TURNS = 200;

/** Thrown through the program to end it. Why it ended is kept outside its reach, in `Surroundings`. */
const STOP = Symbol("stop");

class Surroundings {
  /**
   * `main` is the place of a whole program.
   * A called function's console.log joins its arguments with spaces; a whole program's formats them.
   */
  constructor(stdin, main, tracer) {
    this.forget();
    this.printed = this.taken = this.now = this.underWay = 0;
    Object.assign(this, { tracer, tasks: [], builtIns: new Map(), unread: Buffer.from(stdin) });
    const log = (...parts) => this.print((main ? format(...parts) : parts.join(" ")) + "\n");
    const clear = (timer) => (this.tasks = this.tasks.filter((other) => other !== timer));
    this.names = {
      console: { ...QUIET_CONSOLE, log, info: log, debug: log },
      process: this.process(main),
      setTimeout: (task, delay, ...args) => this.later(() => task(...args), delay),
      setInterval: (task, delay, ...args) => this.repeatedly(() => task(...args), delay),
      setImmediate: (task, ...args) => this.later(() => task(...args)),
      queueMicrotask: (task) => void this.tasks.unshift({ run: task, due: this.now }),
      ...{ clearTimeout: clear, clearInterval: clear, clearImmediate: clear },
    };
  }

  /** What happened while a library loaded is no part of a call's outcome. */
  forget() {
    Object.assign(this, { stdout: "", exitCode: undefined, flooded: false, wantedInput: false, unset: [] });
  }

  get stopped() {
    return this.flooded || this.exitCode !== undefined;
  }

  print(text) {
    this.flooded ||= this.stdout.length + text.length > OUTPUT_CHARACTERS;
    if (this.stopped) throw STOP;
    this.stdout += text;
    this.printed += Buffer.byteLength(text);
    return true;
  }

  /** Timers keep their order but take no time. */
  later(run, delay = 0, timer = { ref: () => timer, unref: () => ((timer.isUnref = true), timer) }) {
    Object.assign(timer, { run, due: this.now + (Number(delay) || 0) });
    this.tasks.splice(this.tasks.findLastIndex((other) => other.due <= timer.due) + 1, 0, timer);
    return timer;
  }

  repeatedly(task, delay) {
    const run = () => (this.later(run, delay, timer), task());
    const timer = this.later(run, delay);
    return timer;
  }

  /** Counts a promise that node's own loop settles. */
  pending(promise) {
    this.underWay++;
    return promise.finally(() => this.underWay--);
  }

  /** Runs tasks until `isDone`, or until none is left. It yields to node's own loop for what is under way there. */
  *wait(realm, isDone) {
    for (let idle = 0; realm.drainPromises(), !this.stopped && !isDone?.(); ) {
      const isBusy = this.underWay || process.getActiveResourcesInfo().some((each) => /Req|Timeout/.test(each));
      if (!isBusy && this.tasks.some((timer) => !timer.isUnref)) this.runNextTask();
      else if (isBusy) yield new Promise(setImmediate), (idle = 0);
      else if (idle++ < (isDone ? IDLE_TURNS : 1)) yield new Promise(idle > 1 ? setTimeout : setImmediate);
      else return;
    }
    if (this.stopped) throw STOP;
  }

  runNextTask() {
    const timer = this.tasks.shift();
    if (this.tracer?.active) this.tracer.depth = 0;
    this.now = timer.due;
    timer.run();
  }

  read(bytes = Infinity) {
    const taken = this.unread.subarray(0, bytes);
    this.unread = this.unread.subarray(taken.length);
    this.taken += taken.length;
    this.wantedInput = true;
    return taken;
  }

  process(main) {
    let stdin;
    const openStdin = () => (stdin ??= this.stdin());
    const exit = (code) => {
      this.exitCode ??= code ?? standIn.exitCode ?? 0;
      throw STOP;
    };
    const env = watched({ ...ENVIRONMENT }, (name, value) => value === undefined && this.unset.push(name));
    const argv = watched([process.execPath, main ?? "/library"], (key) => (this.wantedInput ||= !["0", "1"].includes(key)));
    const standIn = Object.assign(new EventEmitter(), REAL_PROCESS, {
      ...{ argv, env, exit, openStdin, execArgv: [], emitWarning: () => {} },
      stdout: Object.assign(new EventEmitter(), { write: (text) => this.print(String(text)), fd: 1 }),
      stderr: Object.assign(new EventEmitter(), { write: () => true, fd: 2 }),
      nextTick: (task, ...args) => this.later(() => task(...args)),
    });
    return Object.defineProperty(standIn, "stdin", { get: openStdin, enumerable: true });
  }

  stdin() {
    const stream = new EventEmitter();
    let encoding;
    const read = () => (this.unread.length ? decoded(this.read(), encoding) : null);
    const setEncoding = (name) => ((encoding = name), stream);
    this.later(() => {
      stream.emit("readable");
      if (stream.listenerCount("data") && this.unread.length) stream.emit("data", read());
      for (const event of ["end", "close"]) stream.emit(event);
    });
    const chunks = () => [read()].filter(Boolean).values();
    const itself = () => stream;
    return Object.assign(stream, {
      fd: 0,
      read,
      setEncoding,
      resume: itself,
      pause: itself,
      [Symbol.iterator]: chunks,
    });
  }

  /** A copy of one of node's modules, so that what a run sets on it goes with the run. */
  builtIn(name, spelt) {
    if (name === "process" || name === "console") return this.names[name];
    if (!this.builtIns.has(name)) {
      const real = require(spelt);
      const copy = () => Object.create(Object.getPrototypeOf(real), Object.getOwnPropertyDescriptors(real));
      this.builtIns.set(name, typeof real === "function" ? real : Object.assign(copy(), this.standIns(name, real)));
    }
    return this.builtIns.get(name);
  }

  standIns(name, real) {
    if (name === "fs") return this.fs(real);
    if (name === "timers") return Object.fromEntries(Object.entries(this.names).filter(([key]) => key in real));
    if (!name.startsWith("readline")) return {};
    const isStdin = (options) => (options?.input ?? options)?.fd === 0;
    return { createInterface: (...args) => (isStdin(args[0]) ? this.readline() : real.createInterface(...args)) };
  }

  fs(real) {
    const instead = (name, streams, standIn) => ({
      [name]: (file, ...rest) => (streams.includes(file) ? standIn(file, ...rest) : real[name](file, ...rest)),
    });
    const write = (file, text) => void (STDOUT.includes(file) && this.print(String(text)));
    const written = [...STDOUT, 2, "/dev/stderr"];
    return {
      ...instead("readFileSync", STDIN, (_, options) => decoded(this.read(), options?.encoding ?? options)),
      ...instead("readSync", STDIN, (_, buffer, start = 0, bytes = buffer.length - start) =>
        this.read(bytes).copy(buffer, start),
      ),
      ...instead("readFile", STDIN, (_, ...rest) => {
        const options = rest[0];
        this.later(() => rest.at(-1)(null, decoded(this.read(), options?.encoding ?? options)));
      }),
      ...instead("createReadStream", STDIN, () => this.names.process.stdin),
      ...instead("writeSync", written, write),
      ...instead("writeFileSync", written, write),
    };
  }

  /** Hands out one line a task, so that a program can ask its next question in between. */
  readline() {
    const reader = new EventEmitter();
    const lines = String(this.read()).split(/\r?\n/).reverse();
    if (lines[0] === "") lines.shift();
    let closed = false;
    const close = () => closed || ((closed = true), reader.emit("close"));
    const deliver = () => {
      if (closed || !lines.length) return close();
      const line = lines.pop();
      reader.emit("answer", line) || reader.emit("line", line);
      this.later(deliver);
    };
    const question = (prompt, answer) => {
      this.print(prompt);
      // A bare `then` resumes the program within its own context's queue of promise jobs.
      return answer
        ? void reader.once("answer", answer)
        : { then: (resume) => reader.once("answer", resume) };
    };
    const next = () => (lines.length ? { value: lines.pop(), done: false } : { done: true });
    this.later(deliver);
    const nothing = () => {};
    const iterator = () => ({ next });
    return Object.assign(reader, {
      close,
      question,
      prompt: nothing,
      setPrompt: nothing,
      [Symbol.asyncIterator]: iterator,
    });
  }
}

/** Tells `onRead` of each property that is read, and of its value. */
function watched(object, onRead) {
  const get = (_, key) => (typeof key === "string" && onRead(key, object[key]), object[key]);
  return new Proxy(object, { get });
}

function decoded(buffer, encoding) {
  return typeof encoding === "string" ? buffer.toString(encoding) : buffer;
}

module.exports = { Surroundings };
