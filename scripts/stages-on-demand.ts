// Declaring every stage takes each thread longer than a small fit does. So in the command's build, a stage's module
// runs when an experiment or a saved model first names it.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Plugin } from "esbuild";

const RE_EXPORT = /^export (?:\*|\{([^}]*)\}) from "([^"]+)";$/gm;

/** Each value that an index exports, with the file that it comes from. */
function exportsOf(index: string): { name: string; file: string }[] {
  return [...readFileSync(index, "utf8").matchAll(RE_EXPORT)].flatMap(([, list, path]) => {
    const file = resolve(dirname(index), path);
    if (list === undefined) return exportsOf(file);
    const names = list.split(",").map((name) => name.trim());
    return names.filter((name) => name !== "" && !name.startsWith("type ")).map((name) => ({ name, file }));
  });
}

export const stagesOnDemand: Plugin = {
  name: "stages-on-demand",
  setup(bundler) {
    bundler.onLoad({ filter: /shared[\\/]stages[\\/]built-in\.ts$/ }, ({ path }) => {
      // esbuild turns the `require` of a bundled module into a call that runs it, the first time.
      const loaders = exportsOf(resolve(dirname(path), "index.ts")).map(
        ({ name, file }) => `["${name}", once(() => require(${JSON.stringify(file)}).${name})]`,
      );
      const contents = `const once = (load, loaded) => () => (loaded ??= load());
        export const BUILT_IN = new Map([${loaders.join(", ")}]);`;
      return { contents };
    });
  },
};
