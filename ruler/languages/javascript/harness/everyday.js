// The files and functions that a script passes.
"use strict";
const fs = require("fs");
const { types } = require("util");

const HEAVIEST = 1_000;
const MOST_CALLS = 200;

/** A file that a call gets by its path. */
function scratchFile([name, text]) {
  fs.rmSync(name, { force: true }); // it may be a link to one of the user's files
  if (text !== null) fs.writeFileSync(name, text);
  return name;
}

function shownFile(name) {
  try {
    return JSON.stringify({ written: fs.readFileSync(name, "utf8") });
  } catch {
    return '{"written":null}';
  }
}

const callsOf = new WeakMap();

/** A pure function, as ruler/values/everyday.py describes it. `make` revives a value, and `copy` shows one. */
function callback({ takes, gives }, make, copy) {
  const calls = [];
  const made = (...args) => {
    const taken = args.slice(0, takes);
    if (calls.length < MOST_CALLS) calls.push(copy(taken));
    return gives ? make(gives[weight(taken) % gives.length]) : Math.sign(weight(taken[0]) - weight(taken[1]));
  };
  callsOf.set(made, calls);
  return Object.defineProperty(made, "length", { value: takes });
}

function shownCallback(made) {
  return `{"called":[${callsOf.get(made)}]}`;
}

function weight(value) {
  if (typeof value === "bigint") return Number((value < 0 ? -value : value) % BigInt(HEAVIEST));
  if (typeof value === "number" || value === true) return Math.trunc(Math.abs(value)) % HEAVIEST || 0;
  if (typeof value === "string") return [...value].reduce((sum, each) => sum + each.codePointAt(0), 0);
  const isList = Array.isArray(value) || types.isTypedArray(value);
  return isList ? value.reduce((sum, each) => sum + weight(each), 0) : 0;
}

module.exports = { callback, scratchFile, shownCallback, shownFile };
