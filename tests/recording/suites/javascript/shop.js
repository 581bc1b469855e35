"use strict";

class Level {
  constructor(value) {
    this.value = value;
  }
}
Level.LOW = new Level(1);
Level.HIGH = new Level(2);

function Point(x, y) {
  this.x = x;
  this.y = y;
}
Point.prototype.sum = function () {
  return this.x + this.y;
};

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));

function drain(items) {
  "use strict"
  items.length = 0;
}

function rank(level) {
  return level.value;
}

function norm(point) {
  return gcd(point.x, point.y);
}

function apply(callback) {
  return callback(1);
}

function unused() {}

class Stack {
  #items;

  constructor(items) {
    this.#items = [...items];
  }

  static of(item) {
    return new Stack([item]);
  }

  push(item) {
    this.#items.push(item);
  }

  pop() {
    if (!this.size) throw new RangeError("empty");
    return this.#items.pop();
  }

  get size() {
    return this.#items.length;
  }

  absorb(other) {
    this.#items.push(...other.#items);
  }

  *_walk() {
    for (let index = 0; index < this.size; index++) yield this.#items[index];
  }
}

module.exports = { Level, Point, Stack, apply, drain, gcd, norm, rank, unused };
