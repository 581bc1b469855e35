// What `recording.py` prepared.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

const folder = process.env.RULER_RECORD;
const { files, classes } = JSON.parse(fs.readFileSync(path.join(folder, "plan.json"), "utf8"));
const { realpathSync } = fs;

function fileAt(name) {
  try {
    const real = realpathSync(name);
    return files.find((each) => each.path === real);
  } catch {
    return undefined;
  }
}

/** The calls that a module makes as it loads are the source's own, unless it is the script. */
function isScript(file) {
  return fileAt(process.argv[1]) === file;
}

module.exports = { folder, files, classes: new Map(Object.entries(classes)), fileAt, isScript };
