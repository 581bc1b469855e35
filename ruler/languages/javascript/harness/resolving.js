// Finds the file that a `require` or an `import` names, by node's own rules.
"use strict";
const fs = require("fs");
const path = require("path");
const { fileURLToPath } = require("url");

const RELATIVE = /^(\.\.?(\/|$)|\/|file:)/;
let meta;

/** To be awaited before a program that may use `import`. */
async function prepareImports() {
  meta ??= (await import("./meta.mjs")).default;
}

/** What `import.meta` has in this version of node. */
function metaKeys() {
  return Object.keys(meta);
}

function coded(code, message, more = {}) {
  return Object.assign(new Error(message), { code }, more);
}

/** Any other error, such as a path that a package does not export, is the program's own. */
function notFound(error, name) {
  if (!/MODULE_NOT_FOUND/.test(error.code)) return error;
  const packageName = name.split("/", name.startsWith("@") ? 2 : 1).join("/");
  const lacks = RELATIVE.test(name) ? ["file", name] : ["package", packageName];
  return coded(error.code, `Cannot find module '${name}'`, { lacks });
}

/** `isOwn(place)` says whether the program has such a file, which need not be on disk. */
function required(from, name, isOwn) {
  const base = path.resolve(path.dirname(from.place), name);
  const own = RELATIVE.test(name) && [base, `${base}.js`].find(isOwn);
  try {
    return own || from.nodeRequire.resolve(name);
  } catch (error) {
    if (RELATIVE.test(name) && isOwn(`${base}/index.js`)) return `${base}/index.js`;
    throw notFound(error, name);
  }
}

function imported(from, name, isOwn) {
  if (!RELATIVE.test(name)) return importedPackage(from, name);
  const place = fileURLToPath(new URL(name, from.url));
  if (isOwn(place) || fs.statSync(place, { throwIfNoEntry: false })?.isFile()) return place;
  try {
    required(from, place, isOwn);
  } catch {
    throw notFound({ code: "ERR_MODULE_NOT_FOUND" }, name);
  }
  throw coded("ERR_MODULE_NOT_FOUND", `Cannot find module '${name}': an import names its file in full`);
}

/** `import` does not look into NODE_PATH, which holds each --library. */
function importedPackage(from, name) {
  try {
    return fileURLToPath(meta.resolve(name, from.url));
  } catch (error) {
    if (error.code === "ERR_PACKAGE_PATH_NOT_EXPORTED") throw error;
    return required(from, name, () => false);
  }
}

module.exports = { coded, imported, metaKeys, prepareImports, required };
