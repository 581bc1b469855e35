// Functions whose text is run inside a realm, so that their promises and dates are that realm's own.
"use strict";

/** Stops the clock at the time that ruler/running/wire.py names. Returns a function that resets it. */
function stopClock(globals) {
  const NOW = 1_710_504_000_000;
  const STILL_READINGS = 10_000; // then each takes a millisecond, so that a loop that waits for the clock ends
  let readings = 0;
  const now = () => NOW + Math.max(readings++ - STILL_READINGS, 0);
  const stopped = new Proxy(Date, {
    construct: (real, args, kind) => Reflect.construct(real, args.length ? args : [now()], kind),
    apply: (real) => new real(now()).toString(),
  });
  Date.now = now;
  Date.prototype.constructor = stopped;
  Object.defineProperty(globals, "Date", { value: stopped, writable: true, configurable: true });
  return () => (readings = 0);
}

/** Awaits and drains a result. The state that it returns gets a `value` or an `error`, at once if it can. */
function settle(result) {
  const MOST_ITEMS = 200;
  const state = {};
  (async () => {
    try {
      if (result[Symbol.toStringTag] === "Promise") result = await result; // a class may have a `then` of its own
      const items = [];
      const isFull = (item) => items.push(items.length < MOST_ITEMS ? item : Symbol("more")) > MOST_ITEMS;
      const isIterator = typeof result?.next === "function";
      if (isIterator && result[Symbol.iterator]) {
        for (const item of result) if (isFull(item)) break;
      } else if ((isIterator || typeof result?.pipe === "function") && result[Symbol.asyncIterator]) {
        for await (const item of result) if (isFull(item)) break;
      } else return void (state.value = result);
      state.value = items;
    } catch (error) {
      state.error = error;
    }
  })();
  return state;
}

module.exports = { settle, stopClock };
