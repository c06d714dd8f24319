import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  DataFrame,
  declareStage,
  NotFoundError,
  Pipeline,
  PipelineModel,
  param,
  registerStages,
  Transformer,
} from "../../shared/index.ts";
import { scratchFolder } from "../support/scratch.ts";
import { Centre, CentreModel, registerToyStages, Scale } from "../support/toy-stages.ts";

registerToyStages();

const METADATA = "metadata/part-00000";
const TABLE = "stages/1_c/data/part-00000.snappy.parquet";

const data = DataFrame.fromRows([{ x: 1 }, { x: 5 }]);
const pipeline = new Pipeline({
  stages: [new Scale({ uid: "s", inputCol: "x", outputCol: "a", factor: 3 }), new Centre({ uid: "c", inputCol: "a" })],
});
const model = await pipeline.fit(data);

async function savedFolder(component = model) {
  const folder = join(scratchFolder(), "model");
  await component.save(folder);
  return folder;
}

function edit(folder, path, change) {
  writeFileSync(join(folder, path), change(readFileSync(join(folder, path), "latin1")), "latin1");
}

/** The model as Spark would have left it, with no checksums to hide what else is wrong. */
async function unsealedFolder() {
  const folder = await savedFolder();
  rmSync(join(folder, "fanfold.json"));
  edit(folder, METADATA, (text) => text.replace('"hasManifest":true,', ""));
  return folder;
}

describe("saving", () => {
  it("writes Spark's layout, from which the whole or one stage loads", async () => {
    const folder = await savedFolder();
    expect(Object.keys(JSON.parse(readFileSync(join(folder, "fanfold.json"))).files).sort()).toEqual([
      METADATA,
      `stages/0_s/${METADATA}`,
      TABLE,
      `stages/1_c/${METADATA}`,
    ]);
    const loaded = await PipelineModel.load(folder);
    expect(loaded.transform(data).collect()).toEqual(model.transform(data).collect());
    expect([loaded.uid, loaded.hasParent]).toEqual([model.uid, false]);
    expect((await CentreModel.load(join(folder, "stages/1_c"))).mean).toBe(9);
  });

  it("keeps chosen values apart from defaults", async () => {
    const [scale, centre] = (await Pipeline.load(await savedFolder(pipeline))).getStages();
    expect([scale.get(scale.factor), centre.isSet(centre.at), centre.getOutputCol()]).toEqual([3, false, "c__output"]);
  });

  it("writes numbers as Spark's parser wants them, and our own params where Spark does not look", async () => {
    class Knobs extends declareStage(Transformer, {
      type: "Knobs",
      summary: "",
      params: {
        splits: param.list("", param.number("", { nonFinite: true })),
        seed: param.integer(""),
        note: param.string("", { fanfoldOnly: true }),
      },
    }) {}
    registerStages([Knobs]);
    const knobs = new Knobs({ splits: [-Infinity, 1, 1e-7, Number.NaN], seed: 2 ** 62, note: 'NaN "Infinity"' });
    const folder = await savedFolder(knobs);
    expect(readFileSync(join(folder, METADATA), "utf8")).toContain(
      '"paramMap":{"splits":["-Inf",1.0,1e-7,"NaN"],"seed":4611686018427387904}',
    );
    expect((await Knobs.load(folder)).settings).toEqual(knobs.settings);
  });

  it("replaces a model only when asked, and leaves none of it behind", async () => {
    const folder = await savedFolder();
    await expect(new Scale().save(folder)).rejects.toThrow("already holds a model");
    await new Scale({ factor: 8 }).save(folder, { overwrite: true });
    expect((await Scale.load(folder)).getFactor()).toBe(8);
    expect(existsSync(join(folder, TABLE))).toBe(false);
  });

  it("takes an empty folder, but never one with other files, nor a file", async () => {
    const root = scratchFolder();
    writeFileSync(join(root, "notes.txt"), "mine");
    for (const uri of [root, join(root, "notes.txt")]) {
      await expect(model.save(uri, { overwrite: true })).rejects.toThrow("holds other files");
    }
    expect(readdirSync(root)).toEqual(["notes.txt"]);
    mkdirSync(join(root, "empty"));
    await model.save(join(root, "empty"));
    expect((await PipelineModel.load(join(root, "empty"))).uid).toBe(model.uid);
  });
});

describe("loading", () => {
  it("says that nothing is there, or that something else is", async () => {
    await expect(PipelineModel.load(join(scratchFolder(), "absent"))).rejects.toThrow(NotFoundError);
    await expect(Pipeline.load(await savedFolder())).rejects.toThrow("holds a PipelineModel, not a Pipeline");
    expect(await Transformer.load(await savedFolder())).toBeInstanceOf(PipelineModel);
  });

  it.each([
    [TABLE, (text) => text.slice(0, -1), `${TABLE} is damaged`],
    [`stages/0_s/${METADATA}`, (text) => text.replace("3.0", "4.0"), "does not match its checksum"],
    ["fanfold.json", (text) => text.slice(0, 20), "fanfold.json is not a JSON object"],
    ["fanfold.json", (text) => text.replace('"formatVersion":1', '"formatVersion":2'), "has format 2"],
  ])("notices a change to %s", async (path, change, message) => {
    const folder = await savedFolder();
    edit(folder, path, change);
    await expect(PipelineModel.load(folder)).rejects.toThrow(message);
  });

  it.each([
    [TABLE, `${TABLE} is missing`],
    ["fanfold.json", "is incomplete: it lacks fanfold.json"],
  ])("notices the loss of %s", async (path, message) => {
    const folder = await savedFolder();
    rmSync(join(folder, path));
    await expect(PipelineModel.load(folder)).rejects.toThrow(message);
  });

  it.each([
    ["fanfold.Scale", "org.apache.spark.ml.feature.MinHashLSHModel", 'MinHashLSHModel". fanfold has no such stage'],
    ["fanfold.Scale", "fanfold.Mine", '"fanfold.Mine". It is a custom stage'],
    ["fanfold.Scale", "fanfold.Centre", 'Centre has no param "factor"'],
    ['"factor":3.0', '"factor":-1', "0_s: s.factor must be a number that is above 0"],
    ['"formatVersion":1', '"formatVersion":7', "has format 7"],
  ])("refuses %s changed to %s", async (from, to, message) => {
    const folder = await unsealedFolder();
    edit(folder, `stages/0_s/${METADATA}`, (text) => text.replace(from, to));
    await expect(PipelineModel.load(folder)).rejects.toThrow(message);
  });

  it("reads no file outside the model's folder", async () => {
    const folder = await unsealedFolder();
    edit(folder, METADATA, (text) => text.replace('["s"', '["s/../../../other"'));
    await expect(PipelineModel.load(folder)).rejects.toThrow("is not a valid key");
  });

  it("prefers the defaults that were saved to this version's", async () => {
    const folder = await unsealedFolder();
    edit(folder, `stages/1_c/${METADATA}`, (text) => text.replace('"at":0.0', '"at":4.0'));
    expect((await PipelineModel.load(folder)).stages[1].getAt()).toBe(4);
  });

  it("takes PySpark's class names and bare NaN, and passes over Hadoop's markers", async () => {
    const folder = await unsealedFolder();
    edit(folder, METADATA, (text) =>
      text
        .replace("org.apache.spark.ml", "pyspark.ml.pipeline")
        .replace('"paramMap":{', '"x":NaN,$&"language":"Python",'),
    );
    for (const marker of ["_SUCCESS", ".part-00000.snappy.parquet.crc"]) {
      writeFileSync(join(folder, "stages/1_c/data", marker), "");
    }
    expect((await PipelineModel.load(folder)).stages[1].mean).toBe(9);
  });

  it("refuses two classes of one name", () => {
    class Impostor extends declareStage(Transformer, { type: "Scale", summary: "", params: {} }) {}
    expect(() => registerStages({ Impostor })).toThrow("two stages are named Scale");
  });
});
