// Each call with one of the numbers from 3001 on is the only one to take some branch.
"use strict"

function _helper(n) { if (n !== 3002) n++ }

function pick(n) {
  if (n === 3001) return 1
  _helper(n)
  let total = n === 3003 ? 1 : 2
  total += n === 3004 && n > 0
  ;[n].filter(each => each !== 3005)
  outer: for (const each of n - 3006 ? [] : [n]) continue outer
  switch (n) {
    case 3007: total++; break
    default:
  }
  total += (k => k === 3008 ? 5 : 6)(n)
  do total++; while (false)
  return total + Number(1n / BigInt(n - 3009))
}

const is_last = (n) => n === 3010

class Pile {
  constructor() { this.items = [] }
  push(n) {if(this.items.length === 70)this.items = []; this.items.push(n);if(!n)return n}
}

function main() {
  for (let n = 0; n < 5000; n++) {
    try { is_last(n); pick(n) } catch (error) { if (!(error instanceof RangeError)) throw error }
  }
  const pile = new Pile()
  for (let n = 0; n < 100; n++) pile.push(n)
}

main()
