// Compiles each set of WebAssembly kernels into a TypeScript module, unless the one that is there came from the same sources.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Program } from "assemblyscript";
import type { Transform } from "assemblyscript/transform";
import { layoutsOf } from "./kernel-layouts.ts";

const SCRIPT = fileURLToPath(import.meta.url);
const LAYOUTS_SCRIPT = join(SCRIPT, "../kernel-layouts.ts");
const inShared = (name: string) => join(SCRIPT, "../../shared", name);
/** The `assembly` folder of each is compiled into a module of its own. */
const FOLDERS = [
  "numeric/wasm",
  "numeric/spark/trees",
  "numeric/learners/booster",
  "numeric/learners/booster/batch",
  "io/formats/csv",
].map(inShared);
/** Any module may import from the `assembly` folders of these. */
const LIBRARIES = ["numeric/wasm", "numeric/wasm/heap"].map(inShared);

// Any function up to this size is inlined, so that the sources can name their small steps at no cost.
const INLINED_SIZE = 400;

async function compile(sources: string): Promise<{ binary: Uint8Array; layouts: string }> {
  const { default: asc } = await import("assemblyscript/asc");
  const { default: binaryen } = await import("assemblyscript/binaryen");
  binaryen.setAlwaysInlineMaxSize(INLINED_SIZE);
  let binary: Uint8Array | undefined;
  let program: Program | undefined;
  const keepProgram = {
    afterInitialize(initialized: Program) {
      program = initialized;
    },
  };
  const options = "-O3 --enable simd --runtime stub --importMemory --noExportMemory --noAssert --memoryBase 16";
  const { error, stderr } = await asc.main(
    ["index.ts", "--baseDir", sources, "-o", "kernels.wasm", ...options.split(" ")],
    {
      transforms: [keepProgram as unknown as Transform],
      writeFile(_name, contents) {
        binary = contents as Uint8Array;
      },
    },
  );
  if (error || !binary || !program) throw new Error(`The kernels did not compile.\n${stderr}`, { cause: error });
  return { binary, layouts: await layoutsOf(program) };
}

async function build(folder: string): Promise<void> {
  const [sources, output] = [join(folder, "assembly"), join(folder, "binary.generated.ts")];
  const hash = createHash("sha256").update(readFileSync(SCRIPT)).update(readFileSync(LAYOUTS_SCRIPT));
  for (const imported of [...LIBRARIES, folder].map((each) => join(each, "assembly"))) {
    for (const name of readdirSync(imported).sort()) hash.update(readFileSync(join(imported, name)));
  }
  const header = `// Written by scripts/build-kernels.ts from sources ${hash.digest("hex")}\n`;
  if (existsSync(output) && readFileSync(output, "utf8").startsWith(header)) return;
  const { binary, layouts } = await compile(sources);
  const base64 = Buffer.from(binary).toString("base64");
  // A build that runs beside this one never sees half a file.
  const draft = join(folder, `${process.pid}.generated.ts`);
  writeFileSync(draft, `${header}export const KERNELS_BASE64: string = "${base64}";\n${layouts}`);
  renameSync(draft, output);
}

export default async function buildKernels(): Promise<void> {
  for (const folder of FOLDERS) await build(folder);
}

if (process.argv[1] === SCRIPT) await buildKernels();
