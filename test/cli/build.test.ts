// The command is built otherwise than the library: in ASCII, with its stages on demand, and with compiled code beside it.
import { build } from "esbuild";
import { expect, test } from "vitest";
import { stagesOnDemand } from "../../scripts/stages-on-demand.ts";
import { BUILT_IN } from "../../shared/stages/built-in.ts";
import { describeStages } from "../../shared/stages/catalogue.ts";
import { baseExperiment, projectPath, start, workspace } from "../support/command.ts";

test("each built-in stage is exported under its type", () => {
  for (const [name, load] of BUILT_IN) expect(load().declaration.type).toBe(name);
});

test("a run loads no learner or feature stage before it is named", async () => {
  const entryPoints = ["cli/commands/tune.ts", "shared/library/worker.ts"];
  const options = {
    bundle: true,
    write: false,
    metafile: true,
    platform: "node",
    packages: "external",
    outdir: "none",
  };
  const { metafile } = await build({ ...options, format: "esm", entryPoints, plugins: [stagesOnDemand] });
  const loaded = new Set(entryPoints);
  for (const file of loaded)
    for (const { kind, path, external } of metafile.inputs[file].imports)
      if (kind === "import-statement" && !external) loaded.add(path);
  const stageFiles = metafile.inputs["shared/stages/built-in.ts"].imports.map(({ path }) => path);
  expect(stageFiles.filter((file) => file.startsWith("shared/stages/") && loaded.has(file))).toEqual([
    "shared/stages/blend/blend-model.ts",
  ]);
});

test("the command has the library's stages", async () => {
  expect(await workspace().json("stages")).toEqual(
    expect.arrayContaining(JSON.parse(JSON.stringify(describeStages()))),
  );
});

test("a user's stage cannot take the type of a built-in one that the run does not use", async () => {
  const { write, fanfold } = workspace();
  write(
    "mine.js",
    `import { declareStage, Transformer } from "fanfold";
    export class Mine extends declareStage(Transformer, { type: "KMeans", summary: "", params: {} }) {}`,
  );
  expect(await fanfold("tune", "experiment.json", "--stages", "mine.js")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("two stages are named KMeans"),
  });
});

test("a user's stage may finish its work on beforeExit", async () => {
  const { write, fanfold } = workspace();
  write("mine.js", `process.once("beforeExit", () => setImmediate(() => console.error("flushed")));`);
  expect(await fanfold("validate", "experiment.json", "--stages", "mine.js")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("flushed"),
  });
});

test("patterns with other than ASCII still match", async () => {
  const { write, tune } = workspace(
    baseExperiment({ data: { uri: "marked.csv", types: { x0: "double", x1: "double" } } }),
  );
  const rows = (x0, x1) =>
    Array.from({ length: 60 }, (_, at) => [x0(at % 7), x1(at % 5), at % 3, at % 7 > 2 ? "yes" : "no"].join());
  const scoreOf = async (lines) => {
    write("marked.csv", ["x0,x1,x2,answer", ...lines].join("\n"));
    return (await tune()).bestMetric;
  };
  const marked = await scoreOf(
    rows(
      (digit) => `€${digit}`,
      (digit) => `1’00${digit}`,
    ),
  );
  expect(marked).toBe(await scoreOf(rows(String, (digit) => 1000 + digit)));
});

test("Node accepts the compiled code", async () => {
  const check = `const read = require("node:fs").readFileSync;
    const file = process.argv[1];
    new (require("node:vm").Script)(read(file, "latin1"), { cachedData: read(file + ".v8") }).cachedDataRejected`;
  const { stdout } = await start(process.execPath, ["-p", check, projectPath("dist/fanfold.cjs")]).ended;
  expect(stdout.trim()).toBe("false");
});
