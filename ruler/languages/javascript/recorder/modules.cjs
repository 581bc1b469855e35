// Puts the instrumented copy in the place of an ES module that node has read.
"use strict";

const { fileURLToPath } = require("node:url");
const { fileAt } = require("./plan.cjs");

function withCopy(url, loaded, scripts) {
  const file = /^module$|typescript$/.test(loaded.format) && url.startsWith("file:") && fileAt(fileURLToPath(url));
  if (!file) return loaded;
  return { ...loaded, source: scripts.includes(file.path) ? file.copy : file.module };
}

module.exports = { withCopy };
