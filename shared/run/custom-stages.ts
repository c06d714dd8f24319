// Users' own stages and evaluators, from a file that exports them.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError, messageOf, NotFoundError } from "../errors.ts";
import { builtFile } from "../package-files.ts";
import { registerStages } from "../persistence/registry.ts";

/** Bundles the file, TypeScript or not, into one module whose "fanfold" is this very copy. */
async function bundleCustomStages(file: string): Promise<string> {
  const path = resolve(file);
  if (!existsSync(path)) throw new NotFoundError(`there is no stages file ${file}.`);
  const library = pathToFileURL(builtFile("index.js") ?? "").href;
  const { build } = await import("esbuild");
  try {
    const { outputFiles } = await build({
      entryPoints: [path],
      absWorkingDir: resolve(path, ".."),
      bundle: true,
      write: false,
      format: "esm",
      platform: "node",
      logLevel: "silent",
      banner: {
        js: `import { createRequire as _createRequire } from "node:module"; const require = _createRequire(${JSON.stringify(path)});`,
      },
      plugins: [
        {
          name: "fanfold",
          setup: (plugin) => plugin.onResolve({ filter: /^fanfold$/ }, () => ({ path: library, external: true })),
        },
      ],
    });
    return outputFiles[0].text;
  } catch (error) {
    throw new InputError(`the stages file ${file} cannot be compiled: ${messageOf(error)}`, { cause: error });
  }
}

export async function importCustomStages(bundle: string): Promise<void> {
  let exported: object;
  try {
    exported = await import(`data:text/javascript;base64,${Buffer.from(bundle).toString("base64")}`);
  } catch (error) {
    throw new InputError(`the stages file failed as it loaded: ${messageOf(error)}`, { cause: error });
  }
  registerStages(exported);
}

/** Registers the file's stages on this thread, and returns the bundle for the workers. */
export async function loadCustomStages(file: string | undefined): Promise<string | undefined> {
  if (file === undefined) return undefined;
  const bundle = await bundleCustomStages(file);
  await importCustomStages(bundle);
  return bundle;
}
