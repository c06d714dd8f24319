// What every stage and evaluator promises. A check has a name, says to whom it applies, and runs on what `subjectOf` gives.
import { deserialize, serialize } from "node:v8";
import { expect } from "vitest";
import { createFitContext, FitPaused } from "../../shared/base/fit-context.ts";
import { sha256 } from "../../shared/base/json.ts";
import { toDense, toSparse } from "../../shared/frame/vector-layout.ts";
import {
  Estimator,
  Evaluator,
  GaussianMixture,
  InputError,
  Model,
  MultilabelClassifierModel,
  ParamMap,
  StringIndexerModel,
  TopKRecommender,
  TopKRecommenderModel,
  Transformer,
} from "../../shared/index.ts";
import { loadComponent } from "../../shared/persistence/load.ts";
import { writeComponent } from "../../shared/persistence/save.ts";
import { flatten } from "../../shared/pipeline/component.ts";
import { MemoryStore } from "../../shared/store/memory-store.ts";
import { largestDifference, outputOf } from "../support/outputs.ts";
import { applied, fitted, instantiate } from "./examples.ts";

const ROUNDING = 1e-9;
/** An optimiser that stops at a tolerance turns a difference in rounding into one of this size. */
const CONVERGENCE = 1e-6;
const MAX_DENSE_WIDTH = 5000;
const MAX_PAUSES = 10_000;

/** One example, fitted once for all the checks. */
export async function subjectOf(example) {
  const { before, stage } = instantiate(example);
  const input = (await before.fit(example.data)).transform(example.data);
  const untouched = { params: paramsOf(stage), input: contentOf(input) };
  const model = await fitted(stage, input);
  const outputOn = (component, data = input) => outputOf(applied(component, data), input.columns);
  const fitOutput = async (component, data = input) => outputOn(await fitted(component, data));
  return { stage, input, model, output: outputOn(model), outputOn, fitOutput, untouched };
}

const paramsOf = (stage) => flatten(stage).map((component) => component.explainParams());
const contentOf = (data) => sha256(JSON.stringify(data.collect()));
const rowsWhere = (data, keep) => Int32Array.from({ length: data.numRows }, (_, row) => row).filter(keep);

function expectSame(actual, expected, tolerance = 0) {
  const { size, where } = largestDifference(actual, expected);
  expect(size, where).toBeLessThanOrEqual(tolerance);
}

async function saved(component) {
  const location = { store: new MemoryStore(), key: "model" };
  await writeComponent(component, location);
  return location;
}

const reloaded = async (component) => loadComponent(await saved(component));

/** The manifest has a checksum of every other file. */
const manifestOf = async (component) =>
  JSON.parse(Buffer.from(await (await saved(component)).store.get("model/fanfold.json")).toString());

function withLayout(data, convert) {
  return data.schema.fields
    .filter(({ name, type }) => type === "vector" && data.column(name).size <= MAX_DENSE_WIDTH)
    .reduce((frame, { name }) => frame.withColumn(name, convert(data.column(name))), data);
}

/** The columns without which the schema check fails, which it must do by naming the column and the stage. */
function requiredColumns(component, data) {
  return data.columns.filter((name) => {
    const schema = data.schema.drop(name);
    try {
      if (component instanceof Evaluator) component.checkSchema(schema);
      else component.transformSchema(schema);
      return false;
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toContain(`no column "${name}"`);
      expect(error.message).toMatch(new RegExp([...flatten(component), "^foldCol:"].join("|")));
      return true;
    }
  });
}

/** Some of a model's output rows, in the order of the given ids. */
function outputForIds(output, ids) {
  const rows = ids.map((id) => output.id.indexOf(id)).filter((row) => row >= 0);
  return Object.fromEntries(Object.entries(output).map(([name, cells]) => [name, rows.map((row) => cells[row])]));
}

function expectRowsAlone({ model, input, output, outputOn }, rows) {
  const part = input.takeRows(rows);
  expectSame(outputOn(model, part), outputForIds(output, [...part.numbers("id").values]), ROUNDING);
}

/** A linear fit's path depends on the number of rows, as Spark's does. Only its optimum does not. */
function stopsShortOfOptimum(stage) {
  if (!stage.hasParam("fitIntercept") || !stage.hasParam("tol")) return false;
  const isBounded = stage.settings.loss === "huber" || stage.settings.lowerBoundsOnCoefficients;
  return isBounded || stage.isSet(stage.maxIter) || stage.isSet(stage.tol);
}

/** False where Spark's own definition tells a weight from a count. */
function weighsAsCounts(stage) {
  if (stage.settings.classifier) return weighsAsCounts(stage.settings.classifier);
  if (stopsShortOfOptimum(stage)) return false;
  // As in LightGBM, a booster's bins and leaves count rows, whatever they weigh.
  if (stage.hasParam("minDataInBin")) return false;
  // A network trains on random batches, which a repeated row changes. test/stages/network checks its weights.
  if (stage.hasParam("batchSize")) return false;
  // A row is compared with its repeat, but not with the rest of its own weight.
  if (stage.settings.metricName === "silhouette") return false;
  const { metricName, regParam, subsamplingRate = 1, bootstrap, minInstancesPerNode = 1, initMode } = stage.settings;
  // These two rest on the unbiased variance, which depends on the number of rows.
  const usesVariance = metricName === "r2" || (regParam > 0 && stage.settings.standardization);
  const drawsRows = subsamplingRate < 1 || bootstrap || initMode || stage instanceof GaussianMixture;
  return stage.hasParam("weightCol") && !usesVariance && !drawsRows && minInstancesPerNode === 1;
}

/** Pairs of estimators that differ in one param, of which the second should be able to use the first's model. */
function sharingPairs(stage) {
  return stage.params.flatMap((param) => {
    const value = stage.settings[param.name];
    const changed = (other) => stage.copy(new ParamMap(param.w(other)));
    if (param.spec.sharing === "nested")
      return stage.canFitFrom(changed(value + 2)) ? [[changed(value + 2), stage]] : [];
    if (param.spec.sharing !== "afterFit") return [];
    if (!stage.isSet(param)) return /Col$/.test(param.name) ? [[changed(`other_${param.name}`), stage]] : [];
    if (param.spec.presence === "required") return [];
    const cleared = stage.copy().clear(param);
    return [
      [cleared, stage],
      [stage, cleared],
    ];
  });
}

/** These pass over an absent column, so that predicting needs no label. */
const readsLabelsIfAny = (model) =>
  [StringIndexerModel, MultilabelClassifierModel, TopKRecommenderModel].some((kind) => model instanceof kind);

/** Its output has a row for each user, not for each input row. */
const groupsRows = (stage) => stage instanceof TopKRecommender;

const isEstimator = (stage) => stage instanceof Estimator;
const isStage = (stage) => !(stage instanceof Evaluator);

export const CHECKS = [
  {
    name: "leaves its params and its input alone",
    run({ stage, input, untouched }) {
      expect({ params: paramsOf(stage), input: contentOf(input) }).toEqual(untouched);
    },
  },
  {
    name: "gives the same output twice",
    run: async ({ stage, output, fitOutput }) => expectSame(await fitOutput(stage), output),
  },
  {
    name: "makes a model with its uid, its params and itself as parent",
    appliesTo: isEstimator,
    run({ stage, model }) {
      expect(model).toBeInstanceOf(Model);
      expect(model.uid).toBe(stage.uid);
      expect(model.parent).toBeInstanceOf(stage.constructor);
      expect(paramsOf(model.parent)).toEqual(paramsOf(stage));
      for (const { name } of model.params.filter(({ name, spec }) => stage.hasParam(name) && spec.kind !== "stage")) {
        if (stage.isSet(stage.getParam(name))) expect(model.settings[name], name).toEqual(stage.settings[name]);
      }
    },
  },
  {
    name: "gives the same output once saved and loaded",
    async run({ model, output, outputOn }) {
      const loaded = await reloaded(model);
      expect([loaded.constructor, loaded.uid]).toEqual([model.constructor, model.uid]);
      expectSame(outputOn(loaded), output);
    },
  },
  {
    name: "fits the same model once saved and loaded",
    appliesTo: isEstimator,
    async run({ stage, output, fitOutput }) {
      const loaded = await reloaded(stage);
      expect(loaded.explainParams()).toBe(stage.explainParams());
      expectSame(await fitOutput(loaded), output);
    },
  },
  {
    name: "saves the same bytes each time, and after a second fit",
    async run({ stage, input, model }) {
      const first = await manifestOf(model);
      expect(await manifestOf(model)).toEqual(first);
      // A validator's model holds its report, with the time that each fit took.
      if (!model.report) expect(await manifestOf(await fitted(stage, input))).toEqual(first);
    },
  },
  {
    name: "foretells its output's schema",
    appliesTo: isStage,
    run({ stage, model, input }) {
      const { fields } = model.transform(input).schema;
      expect(stage.transformSchema(input.schema).fields).toEqual(fields);
      expect(model.transformSchema(input.schema).fields).toEqual(fields);
    },
  },
  {
    name: "refuses to fit on or to score no rows",
    appliesTo: (stage) => !(stage instanceof Transformer),
    async run({ stage, input }) {
      const none = input.limit(0);
      const attempt = async () => (isEstimator(stage) ? stage.fit(none) : stage.evaluate(none));
      await expect(attempt()).rejects.toThrow(InputError);
      await expect(attempt()).rejects.toThrow("no rows");
    },
  },
  {
    name: "transforms no rows into no rows",
    appliesTo: isStage,
    run({ model, input }) {
      const result = model.transform(input.limit(0));
      expect(result.collect()).toEqual([]);
      expect(result.schema.fields).toEqual(model.transformSchema(input.schema).fields);
    },
  },
  {
    name: "names a missing column, and reads none that it does not ask for",
    async run({ stage, model, input, output, outputOn, fitOutput }) {
      const least = (component) => {
        const required = requiredColumns(component, input);
        expect(required).not.toEqual([]);
        return stage.declaration.readsAnyColumn ? input : input.select("id", required);
      };
      expectSame(await fitOutput(stage, least(stage)), output);
      expectSame(outputOn(model, least(readsLabelsIfAny(model) ? stage : model)), output);
    },
  },
  {
    name: "does not depend on the order of the rows that it is applied to",
    appliesTo: (stage) => !groupsRows(stage),
    run(subject) {
      const { stage, input, output, outputOn } = subject;
      const reversed = rowsWhere(input, () => true).reverse();
      if (isStage(stage)) expectRowsAlone(subject, reversed);
      else expectSame(outputOn(stage, input.takeRows(reversed)), output, ROUNDING);
    },
  },
  {
    name: "transforms a subset as it does the whole",
    appliesTo: (stage) => isStage(stage) && !groupsRows(stage),
    run(subject) {
      const everyThird = rowsWhere(subject.input, (row) => row % 3 === 1);
      for (const rows of [everyThird, Int32Array.of(0), Int32Array.of(3, 3)]) expectRowsAlone(subject, rows);
    },
  },
  {
    name: "only adds its output column, as it declares",
    appliesTo: (stage) => stage.declaration.onlyAddsColumn && stage.settings.handleInvalid !== "skip",
    run({ stage, model, input }) {
      const output = model.transform(input);
      expect(output.columns).toEqual([...input.columns, stage.settings.outputCol]);
      for (const name of input.columns) expect(output.column(name)).toBe(input.column(name));
    },
  },
  {
    name: "is row-wise, metadata included, as it declares",
    appliesTo: (stage) => stage.declaration.rowWise && stage.settings.handleInvalid !== "skip",
    run({ stage, input }) {
      const metadataOf = (data) => data.columns.map((name) => data.column(name).metadata);
      const whole = stage.transform(input);
      expect(whole.numRows, "a row-wise stage drops no rows").toBe(input.numRows);
      for (const rows of [rowsWhere(input, (row) => row % 2), Int32Array.of(5)]) {
        const [part, expected] = [stage.transform(input.takeRows(rows)), whole.takeRows(rows)];
        expectSame(outputOf(part, input.columns), outputOf(expected, input.columns));
        expect(metadataOf(part)).toEqual(metadataOf(expected));
      }
    },
  },
  {
    name: "treats dense and sparse vectors alike",
    async run({ stage, model, input, output, outputOn, fitOutput }) {
      for (const data of [withLayout(input, toDense), withLayout(input, toSparse)]) {
        expectSame(outputOn(model, data), output, ROUNDING);
        if (isEstimator(stage)) expectSame(await fitOutput(stage, data), output, CONVERGENCE);
      }
    },
  },
  {
    name: "treats a weight of 2 as a repeated row",
    appliesTo: weighsAsCounts,
    async run({ stage, input, outputOn }) {
      const doubled = rowsWhere(input, (row) => row % 3 === 0);
      const weighted = input.withColumn("times", (_, row) => (doubled.includes(row) ? 2 : 1));
      const repeated = input.takeRows(Int32Array.of(...rowsWhere(input, () => true), ...doubled));
      const outputAfter = async (component, data) =>
        isEstimator(stage) ? outputOn(await component.fit(data)) : outputOn(component, data);
      expectSame(
        await outputAfter(stage.copy().setWeightCol("times"), weighted),
        await outputAfter(stage.copy().clear(stage.weightCol), repeated),
        CONVERGENCE,
      );
    },
  },
  {
    name: "fits the same model when paused at every chance",
    appliesTo: isEstimator,
    async run({ stage, input, output, outputOn }) {
      let states: Map<string, object> | undefined;
      for (let pauses = 0; pauses < MAX_PAUSES; pauses++) {
        try {
          const context = createFitContext({ states, shouldPause: () => true, warn() {} });
          return expectSame(outputOn(await stage.copy().fitWithin(input, context)), output);
        } catch (error) {
          if (!(error instanceof FitPaused)) throw error;
          states = deserialize(serialize(error.states));
        }
      }
      expect.unreachable("the fit makes no progress between pauses");
    },
  },
  {
    name: "shares a fit only where that gives the same model",
    appliesTo: (stage) => isEstimator(stage) && sharingPairs(stage).length > 0,
    async run({ stage, input, outputOn, fitOutput }) {
      for (const [wider, narrower] of sharingPairs(stage)) {
        expectSame(outputOn(narrower.fitFrom(await wider.fit(input))), await fitOutput(narrower));
      }
    },
  },
];
