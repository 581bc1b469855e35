// Makes the calls of a script, as ruler/running/wire.py describes it.
"use strict";
const { types } = require("util");
const { callback, scratchFile, shownCallback, shownFile } = require("./everyday.js");
const { WholeSnapshot } = require("./private_fields.js");
const { revive } = require("./snapshots.js");

const CELLS = 2_000_000;
const STATE_CELLS = 2_000;
const MESSAGE_LENGTH = 500;
const FRAME = /^ +at (?:.*? \()?(.+):(\d+):(\d+)\)?$/gm;
const TAKES_ANY_NUMBER = /^[^)]*(=[^>]|\.\.\.)|\barguments\b/;
const MAY_OMIT_SOME = /\bundefined\b|\btypeof\b|\bnull\b|\?\?|\|\|=|(\w+)\s*=\s*\1\s*\|\|/;

const LACKS = {
  ...{ ENOENT: "file", EACCES: "file", EROFS: "writing" },
  ...{ EAI_AGAIN: "network", ECONNREFUSED: "network", ENETUNREACH: "network", ENOTFOUND: "network" },
};

class ArgumentsError extends TypeError {}

/** A value in its tagged form. */
class Shown {
  constructor(text) {
    this.text = text;
  }
}

/** Also shows what only an outcome has. */
class OutcomeSnapshot extends WholeSnapshot {
  compound(value, level) {
    if (types.isRegExp(value)) return JSON.stringify({ pattern: inlineFlags(value) + value.source });
    return !types.isProxy(value) && value instanceof Shown ? value.text : super.compound(value, level);
  }
}

function inlineFlags(pattern) {
  return pattern.flags.replace(/[^ims]/g, "").replace(/.+/, "(?$&)");
}

function shown(value, cells = CELLS) {
  return new OutcomeSnapshot(cells, "null").take(value);
}

/** The arguments, with what became of each file and function. `given` are their tagged forms. */
function afterwards(given, args) {
  return given.map((each, place) => {
    const show = each?.file ? shownFile : each?.function && shownCallback;
    return show ? new Shown(show(args[place])) : args[place];
  });
}

function failure(kind, cause) {
  const message = Object(cause) === cause && !cause.message ? "an object was thrown" : String(cause);
  return `"failure":"${kind}","message":${JSON.stringify(message.slice(0, MESSAGE_LENGTH))}`;
}

/** `around` knows the variables that were found unset, and the program's own files. */
function failureOf(error, around) {
  const lacks = lackBehind(error, around?.unset ?? []);
  if (lacks) return `"lacks":${JSON.stringify(lacks)}`;
  if (error instanceof ArgumentsError) return failure("arguments", error);
  return `${failure("exception", error)},"line":${lineOf(error, around?.sources ?? [])}`;
}

/** Of the innermost frame in the program's own files, where the error was made. 0 if there is none. */
function lineOf(error, sources) {
  for (const [, place, line, column] of String(error?.stack).matchAll(FRAME)) {
    const source = sources.find((each) => place === each.place || place.replace(/[?#].*/, "") === each.url);
    if (source) return source.origin(Number(line), Number(column))[0] + source.linesBefore;
  }
  return 0;
}

/** What was missing around the program, if that is why it threw this. */
function lackBehind(error, unset) {
  for (const each of [error, error?.cause]) {
    if (Array.isArray(each?.lacks)) return each.lacks.map(String);
    const kind = each?.syscall && Object.hasOwn(LACKS, each.code) && LACKS[each.code];
    if (kind) return [kind, String(each.path ?? "")];
  }
  const message = String(error?.message ?? (typeof error === "string" ? error : ""));
  const name = unset.findLast((each) => message.includes(each) || /\b(undefined|NaN)\b|^exit\(/.test(message));
  return name && ["variable", name];
}

function noStream() {
  throw new ArgumentsError("a stream cannot be passed to JavaScript");
}

function inside(holder) {
  return Object.keys(Object(holder)).map((key) => holder[key]);
}

/** A namespace, and the namespaces and classes in it. */
function spacesIn(holder) {
  const isSpace = (each) => typeof each === "function" || each?.constructor?.name === "Object";
  return isSpace(holder) ? [holder, ...inside(holder).filter(isSpace)] : [];
}

function hasMethod(kind, name) {
  return typeof kind?.prototype?.[name] === "function";
}

class Script {
  /**
   * `holders(file)` gives the objects in which that file's names may be found.
   * With `hasOptional`, the program's comments say that some arguments may be left out.
   */
  constructor(test, realm, holders, hasOptional) {
    const { classes, globals } = realm;
    Object.assign(this, { test, realm, classes, globals, holders, hasOptional, results: new Map(), made: new Map() });
    const date = (text) => new realm.Date(text);
    this.finders = {
      ...{ earlier: (n) => this.earlier(n), object: (n) => this.object(n), input: noStream, output: noStream },
      ...{ date, time: date, file: scratchFile },
      function: (content) => callback(content, (each) => this.value(each), (each) => shown(each, STATE_CELLS)),
    };
  }

  /** Yields the promises that it waits for, and returns the outcome's fields. */
  *run(tracer, around) {
    const outcomes = [];
    for (const [place, call] of this.test.script.entries()) {
      try {
        tracer?.mark(place);
        around.unset = [];
        outcomes.push(`{${yield* this.call(call, place, tracer, around)}}`);
      } catch (error) {
        if (around.stopped) throw error;
        outcomes.push(`{${failureOf(error, around)}}`);
      }
    }
    return `"calls":[${outcomes}],`;
  }

  *call({ member, role, file, on, args: given, shows, state, omits }, place, tracer, around) {
    const args = this.value(given);
    const path = member.replace("[Symbol.iterator]", "@iterator").split(".");
    const name = path.at(-1) === "@iterator" ? Symbol.iterator : path.at(-1);
    const owner = on ? this.value(on) : role === "new" ? this.named(file, path.at(-2)) : this.owner(file, path);
    tracer?.start(this.globals, 0);
    let result;
    if (role === "new") result = Reflect.construct(owner, args);
    else {
      if (!(name in Object(owner))) throw new ArgumentsError(`there is no ${member}`);
      const found = owner[name];
      if (typeof found === "function" && !omits) this.checkCount(found, args.length);
      result = typeof found === "function" ? Reflect.apply(found, owner, args) : found;
    }
    if (role !== "new" && Object(result) === result) result = yield* this.settled(result, around);
    this.results.set(place, result);
    const fields = shows ? [`"returned":${shown(result)}`, `"args":${shown(afterwards(given, args))}`] : [];
    if (state) fields.push(`"state":${shown(this.value(state), STATE_CELLS)}`);
    return fields.join();
  }

  *settled(result, around) {
    const state = this.realm.settle(result);
    const isDone = () => "value" in state || "error" in state;
    if (!isDone()) yield* around.wait(this.realm, isDone);
    if ("value" in state) return state.value;
    throw isDone() ? state.error : new Error("the promise is never settled");
  }

  /** JavaScript lets any count pass. A count is refused where the function shows no sign of allowing for it. */
  checkCount(method, count) {
    if (count === method.length) return;
    const isAllowed = count > method.length ? TAKES_ANY_NUMBER.test(method) : this.hasOptional || MAY_OMIT_SOME.test(method);
    if (!isAllowed) throw new ArgumentsError(`the function takes ${method.length} arguments, not ${count}`);
  }

  /** What has the member as a property. For a method, that is a new object of its class. */
  owner(file, path) {
    const [name, holder] = [...path].reverse();
    const outer = holder && this.find(file, holder)?.[holder];
    if (outer?.[name] !== undefined) return outer;
    const found = hasMethod(outer, name) ? new outer() : (this.find(file, name) ?? this.unnamed(file, name));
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
    const has = (each) => Object.hasOwn(Object(each), name) && each[name] !== undefined;
    const found = near.find(has) ?? [...itself.map((each) => ({ [name]: each })), ...near.flatMap(inside)].find(has);
    return found ?? near.flatMap(inside).flatMap(spacesIn).flatMap(spacesIn).find(has);
  }

  /** For a name that no file has: an object with such a method, or else a file's nameless export. */
  unnamed(file, name) {
    const near = this.holders(file);
    const all = [...near, ...near.flatMap(inside)];
    const kind = all.find((each) => hasMethod(each, name));
    if (kind) return new kind();
    const nameless = near.find((each) => typeof each === "function" && ["", "default"].includes(each.name));
    return all.find((each) => typeof each?.[name] === "function") ?? (nameless && { [name]: nameless });
  }

  earlier(place) {
    if (!this.results.has(place)) throw new ArgumentsError("an earlier call failed");
    return this.results.get(place);
  }

  value(tagged) {
    return revive(tagged, this.classes, this.finders);
  }

  object(number) {
    if (this.made.has(number)) return this.made.get(number);
    const [key, file, fields, maker] = this.test.objects[number];
    const made = this.results.get(maker) ?? Object.create(this.named(file, key.split(".").at(-1)).prototype);
    this.made.set(number, made);
    for (const [name, value] of fields) made[name] = this.value(value);
    return made;
  }
}

module.exports = { ArgumentsError, Script, failure, failureOf };
