// Makes the calls of a script, as ruler/running/wire.py describes it.
"use strict";
const { Snapshot, revive } = require("./snapshots.js");

const CELLS = 2_000_000;
const MESSAGE_LENGTH = 500;

class ArgumentsError extends TypeError {}

function failure(kind, cause) {
  const message = Object(cause) === cause && !cause.message ? "an object was thrown" : String(cause);
  return `"failure":"${kind}","message":${JSON.stringify(message.slice(0, MESSAGE_LENGTH))}`;
}

function failureOf(error) {
  return failure(error instanceof ArgumentsError ? "arguments" : "exception", error);
}

function noStream() {
  throw new ArgumentsError("a stream cannot be passed to JavaScript");
}

class Script {
  /** `holders(file)` gives the objects in which that file's names may be found. */
  constructor(test, classes, holders) {
    Object.assign(this, { test, classes, holders, results: new Map(), made: new Map() });
  }

  /** The outcome's fields. `isStopped` says whether an error must end the whole run. */
  run(tracer, isStopped) {
    const outcomes = this.test.script.map((call, place) => {
      try {
        tracer?.mark(place);
        return `{${this.call(call, place)}}`;
      } catch (error) {
        if (isStopped()) throw error;
        return `{${failureOf(error)}}`;
      }
    });
    return `"calls":[${outcomes}],`;
  }

  call({ member, role, file, on, args: given, shows }, place) {
    const args = this.value(given);
    const path = member.replace("[Symbol.iterator]", "@iterator").split(".");
    const name = path.at(-1) === "@iterator" ? Symbol.iterator : path.at(-1);
    let result;
    if (role === "new") result = Reflect.construct(this.named(file, path.at(-2)), args);
    else {
      const owner = on === undefined ? this.owner(file, path) : this.value(on);
      if (!(name in Object(owner))) throw new ArgumentsError(`there is no ${member}`);
      const found = owner[name];
      result = typeof found === "function" ? Reflect.apply(found, owner, args) : found;
    }
    if (typeof result?.next === "function" && result[Symbol.iterator]) result = this.classes.Array.from(result);
    this.results.set(place, result);
    const shown = (value) => new Snapshot(CELLS, "null").take(value);
    return shows ? `"returned":${shown(result)},"args":${shown(args)}` : "";
  }

  owner(file, path) {
    const [name, holder] = [...path].reverse();
    const outer = holder && this.find(file, holder)?.[holder];
    const found = outer?.[name] === undefined ? this.find(file, name) : outer;
    if (!found) throw new ArgumentsError(`'${path.join(".")}' is not exported, so it cannot be called`);
    return found;
  }

  named(file, name) {
    return this.owner(file, [name])[name];
  }

  /** What has a property of that name: a file's scope or exports, or something in those. */
  find(file, name) {
    const near = this.holders(file);
    const itself = near.filter((each) => typeof each === "function" && each.name === name);
    const inside = near.flatMap((each) => Object.keys(Object(each)).map((key) => each[key]));
    const has = (each) => Object.hasOwn(Object(each), name) && each[name] !== undefined;
    return [...near, ...itself.map((each) => ({ [name]: each })), ...inside].find(has);
  }

  earlier(place) {
    if (!this.results.has(place)) throw new ArgumentsError("an earlier call failed");
    return this.results.get(place);
  }

  value(tagged) {
    return revive(tagged, this.classes, { earlier: (n) => this.earlier(n), object: (n) => this.object(n), input: noStream, output: noStream });
  }

  object(number) {
    if (this.made.has(number)) return this.made.get(number);
    const [key, file, fields] = this.test.objects[number];
    const made = Object.create(this.named(file, key.split(".").at(-1)).prototype);
    this.made.set(number, made);
    for (const [name, value] of fields) made[name] = this.value(value);
    return made;
  }
}

module.exports = { ArgumentsError, CELLS, Script, failure, failureOf };
