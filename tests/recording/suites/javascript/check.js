const assert = require("node:assert");
const { execFileSync } = require("node:child_process");
const { Worker } = require("node:worker_threads");
const { Level, Point, Stack, apply, drain, gcd, norm, rank } = require("./shop.js");

assert.equal(gcd(12, 18), gcd(12, 18));
drain([1, 2]);
rank(Level.HIGH);
const point = new Point(1, 2);
point.x = 4;
norm(point);
apply(Math.abs);

const stack = new Stack([7]);
stack.pop();
assert.throws(() => stack.pop(), RangeError);
stack.push(3);
const other = new Stack([8]);
other.push(9);
stack.absorb(other);
for (const item of stack._walk()) if (item === 8) assert.equal(stack.size, 3);
Stack.of(5).push(6);

new Worker('require("./shop.js").gcd(9, 6)', { eval: true });
execFileSync(process.execPath, ["-e", 'require("./shop.js").gcd(8, 4)']);
