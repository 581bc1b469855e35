// Puts the instrumented copy in the place of an ES module that node has read.
"use strict";

const { fileURLToPath } = require("node:url");
const { fileAt } = require("./plan.cjs");

function withCopy(url, loaded, scripts) {
  const file = loaded.format === "module" && url.startsWith("file:") && fileAt(fileURLToPath(url));
  if (!file) return loaded;
  if (scripts.includes(file.path)) return { ...loaded, source: file.copy };
  const body = file.copy.replace(/^#!.*/, "");
  return { ...loaded, source: `const $rulerLoading = $ruler.enter(null); ${body}\n;$rulerLoading.leave();` };
}

module.exports = { withCopy };
