import { beforeEach, describe, expect, test } from "vitest";
import { sumOf } from "../../shared/base/arrays.ts";
import { CrossValidator, readData } from "../../shared/index.ts";
import { loadComponent } from "../../shared/persistence/load.ts";
import { tuningOf } from "../../shared/run/experiment/to-tuning.ts";
import { runKeys } from "../../shared/run/run-keys.ts";
import { getDocument, putDocument } from "../../shared/store/documents.ts";
import { workspace } from "../support/command.ts";
import { experimentWith, LAMBDA, RUN, runSteps } from "../support/steps.ts";
import { findings } from "../support/tuning.ts";

process.removeAllListeners("warning");

const keys = runKeys(RUN);
let space: ReturnType<typeof workspace>;
beforeEach(() => {
  space = workspace();
});

const blended = (blend = true, changes = {}) =>
  experimentWith(
    {
      pipeline: [
        { id: "index", type: "StringIndexer", params: { inputCol: "colour", outputCol: "hue", handleInvalid: "keep" } },
        { id: "assemble", type: "VectorAssembler", params: { inputCols: ["x0", "x1", "hue"], outputCol: "features" } },
        {
          id: "learner",
          type: "StageChoice",
          params: {
            stages: [
              { id: "lr", type: "LogisticRegression", params: { labelCol: "answer", regParam: 0.1 } },
              { id: "gbt", type: "GBTClassifier", params: { labelCol: "answer", maxDepth: 2 } },
            ],
          },
        },
      ],
      grid: { "learner.choice": ["lr", "gbt"], "gbt.maxIter": [5, 20] },
      blend,
      ...changes,
    },
    space,
  );
const modelFiles = async (store) => Buffer.from(await store.get(`${keys.model}/fanfold.json`)).toString();
const probabilities = (model, rows) => model.transform(rows).vectors("probability").slots;

test.each([{ members: "folds" }, { members: "refit" }, { secondLayer: true }])(
  "with %j, a run, a paused run and the library agree",
  async (blend) => {
    // Members that each see half of the signal have a timid mean, which a layer can mend.
    const grid = { "learner.choice": ["lr"], "lr.regParam": [0.1], "assemble.inputCols": [["x0"], ["x1"]] };
    const experiment = blended(blend, { ...(blend.secondLayer && { grid }), test: { uri: space.path("rows.csv") } });
    const { report, store } = await runSteps(experiment);
    expect(report.blend.members.length).toBeGreaterThan(1);
    expect("secondLayer" in report.blend).toBe("secondLayer" in blend);

    const paused = await runSteps(experiment, { host: { capacity: LAMBDA, shouldPause: () => true }, deliveries: 2 });
    expect(findings(paused.report)).toEqual(findings(report));
    expect(await modelFiles(paused.store)).toBe(await modelFiles(store));

    const { estimator, evaluator, space: paramSpace } = tuningOf(experiment);
    const rows = await readData(space.path("rows.csv"));
    const tuned = await new CrossValidator({ estimator, evaluator, paramSpace, seed: 1, blend }).fit(rows);
    const saved = await loadComponent({ store, key: keys.model });
    expect(findings(tuned.report).blend).toEqual(report.blend);
    expect(probabilities(saved, rows)).toEqual(probabilities(tuned, rows));
    expect(report.test.metric).toBe(evaluator.evaluate(tuned.transform(rows)));
  },
);

test.each([
  ["evaluate", (store, key) => store.delete(key)],
  ["evaluate", (store, key) => store.put(key, "damaged")],
  ["reduce", (store, key) => store.delete(key)],
])("fold files that are lost after %s are made again (%#)", async (lostAfter, lose) => {
  const whole = await runSteps(blended());
  let isLost = false;
  const { report, store } = await runSteps(blended(), {
    async after(step, current) {
      if (step !== lostAfter || isLost) return;
      isLost = true;
      for (const { key } of await current.list(keys.foldFiles)) await lose(current, key);
    },
  });
  expect(isLost).toBe(true);
  expect(findings(report)).toEqual(findings(whole.report));
  expect(await modelFiles(store)).toBe(await modelFiles(whole.store));
});

describe("maxMegabytes", () => {
  const grid = { "learner.choice": ["lr", "gbt"], "gbt.maxIter": [5, 20], "lr.regParam": [0.5] };
  const savedBytes = async ({ store }) => sumOf((await store.list(keys.model)).map(({ size }) => size));
  const run = (blend, options) => runSteps(blended(blend, { grid }), options);

  test.each(["folds", "refit"])(
    "with members: %s, bounds the saved model, in a run as in the library",
    async (members) => {
      const whole = await run({ members });
      const size = await savedBytes(whole);
      // The allowances for metadata are a little generous.
      const roomy = await run({ members, maxMegabytes: (size + 8000) / 1e6 });
      expect(await modelFiles(roomy.store)).toBe(await modelFiles(whole.store));

      const blend = { members, maxMegabytes: (size - 1) / 1e6, secondLayer: true };
      const tight = await run(blend);
      expect(await savedBytes(tight)).toBeLessThan(size);
      const { estimator, evaluator, space: paramSpace } = tuningOf(blended(blend, { grid }));
      const rows = await readData(space.path("rows.csv"));
      const tuned = await new CrossValidator({ estimator, evaluator, paramSpace, seed: 1, blend }).fit(rows);
      expect(findings(tuned.report).blend).toEqual(tight.report.blend);
    },
  );

  test("keeps the smallest candidate, with a warning, where none fits, also from results that record no sizes", async () => {
    const { report } = await run({ maxMegabytes: 0.001 });
    expect(report.blend.members).toEqual([{ candidate: 0, weight: 1 }]);
    expect(report.warnings).toContainEqual(
      expect.stringMatching(/No candidate fits in blend.maxMegabytes.* candidate 0,/),
    );

    let numForgotten = 0;
    async function after(step, store) {
      for (let index = 0; step === "evaluate" && index < report.numFits; index++) {
        const key = keys.result({ round: 0, index });
        const { stageBytes, ...earlier } = await getDocument(store, key);
        numForgotten += Number(stageBytes.index > 0);
        await putDocument(store, key, earlier);
        if (index % 2 === 0) await store.delete(keys.foldModel({ round: 0, index }));
      }
    }
    expect(findings((await run({ maxMegabytes: 0.001 }, { after })).report)).toEqual(findings(report));
    expect(numForgotten).toBe(report.numFits);
  });
});

test("a misspelt option is named", () => {
  expect(() => blended({ member: "folds" })).toThrow(/blend.member is not a known key. Did you mean "members"/);
});
