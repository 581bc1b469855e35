// What a program finds around it in place of node's own console, process, timers and modules.
"use strict";
const { EventEmitter } = require("events");
const { format } = require("util");

const OUTPUT_CHARACTERS = 4 << 20;
const REAL_MODULES = new Set(["assert", "events", "os", "path", "perf_hooks", "util"]);

/** Thrown through the program to end it. Why it ended is kept outside its reach, in `Surroundings`. */
const STOP = Symbol("stop");

class Surroundings {
  /** A called function's console.log joins its arguments with spaces; a whole program's formats them. */
  constructor(stdin, isWhole) {
    this.stdout = "";
    this.printed = this.taken = 0;
    this.exitCode = undefined;
    this.flooded = false;
    this.tasks = [];
    this.now = 0;
    this.unread = Buffer.from(stdin);
    const log = (...parts) => this.print((isWhole ? format(...parts) : parts.join(" ")) + "\n");
    const ignore = () => {};
    const module = { exports: {} };
    const process = this.process();
    const require = (name) => this.require(name.replace(/^node:/, ""), process);
    require.main = isWhole ? module : undefined;
    this.names = {
      console: { log, info: log, debug: log, error: ignore, warn: ignore, assert: ignore },
      setTimeout: (task, delay, ...args) => this.later(() => task(...args), delay),
      setImmediate: (task, ...args) => this.later(() => task(...args)),
      clearTimeout: (timer) => (this.tasks = this.tasks.filter((other) => other !== timer)),
      exports: module.exports,
      ...{ module, process, require, structuredClone, Buffer },
    };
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
  later(run, delay = 0) {
    const timer = { run, due: this.now + (Number(delay) || 0) };
    this.tasks.splice(this.tasks.findLastIndex((other) => other.due <= timer.due) + 1, 0, timer);
    return timer;
  }

  runNextTask() {
    const timer = this.tasks.shift();
    this.now = timer.due;
    timer.run();
  }

  read(bytes = Infinity) {
    const taken = this.unread.subarray(0, bytes);
    this.unread = this.unread.subarray(taken.length);
    this.taken += taken.length;
    return taken;
  }

  process() {
    let stdin;
    const openStdin = () => (stdin ??= this.stdin());
    const exit = (code) => {
      this.exitCode ??= code ?? 0;
      throw STOP;
    };
    return {
      ...{ argv: ["node", "program"], env: {}, platform: "linux", exit, openStdin },
      stdout: { write: (text) => this.print(String(text)), fd: 1 },
      stderr: { write: () => true, fd: 2 },
      nextTick: (task, ...args) => this.later(() => task(...args)),
      get stdin() {
        return openStdin();
      },
    };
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

  require(name, process) {
    if (REAL_MODULES.has(name)) return require(name);
    if (name === "process") return process;
    if (name === "fs") return this.fs();
    if (name === "readline" || name === "readline/promises")
      return { createInterface: () => this.readline() };
    throw new Error(`Cannot find module '${name}'`);
  }

  fs() {
    const readFileSync = (file, options) => {
      if (file !== 0 && file !== "/dev/stdin") throw new Error(`ENOENT: no such file, open '${file}'`);
      return decoded(this.read(), options?.encoding ?? options);
    };
    const readSync = (_, buffer, start = 0, bytes = buffer.length - start) =>
      this.read(bytes).copy(buffer, start);
    const writeSync = (file, text) =>
      void ((file === 1 || file === "/dev/stdout") && this.print(String(text)));
    return { readFileSync, readSync, writeSync, writeFileSync: writeSync };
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

function decoded(buffer, encoding) {
  return typeof encoding === "string" ? buffer.toString(encoding) : buffer;
}

module.exports = { Surroundings };
