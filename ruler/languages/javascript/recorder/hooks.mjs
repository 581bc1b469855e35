// Loads the instrumented copy of an ES module.
import { fileURLToPath } from "node:url";
import plan from "./plan.cjs";

let scripts = [];

export function initialize(paths) {
  scripts = paths;
}

export async function load(url, context, nextLoad) {
  const loaded = await nextLoad(url, context);
  const file = loaded.format === "module" && url.startsWith("file:") && plan.fileAt(fileURLToPath(url));
  if (!file) return loaded;
  if (scripts.includes(file.path)) return { ...loaded, source: file.copy };
  const body = file.copy.replace(/^#!.*/, "");
  return { ...loaded, source: `const $rulerLoading = $ruler.enter(null); ${body}\n;$rulerLoading.leave();` };
}
