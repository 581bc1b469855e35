// The hooks for `module.register`, in a node that has no `module.registerHooks`.
import modules from "./modules.cjs";

let scripts = [];

export function initialize(paths) {
  scripts = paths;
}

export async function load(url, context, nextLoad) {
  return modules.withCopy(url, await nextLoad(url, context), scripts);
}
