// The params that say how candidates are validated. The validators declare them, and so does an experiment's `validation`.
import { isRecord } from "../base/json.ts";
import { seed } from "../params/common.ts";
import { param } from "../params/spec.ts";
import type { Settings } from "../pipeline/declare.ts";

const ours = { fanfoldOnly: true } as const;

export type Simpler = Readonly<Record<string, "lower" | "higher">>;

const simpler = param.custom<Simpler, typeof ours>(
  'Which way a param makes the model simpler, by "id.param", where its stage does not declare it.',
  {
    kind: "json",
    expects: 'an object whose values are "lower" or "higher"',
    jsonSchema: { type: "object", additionalProperties: { enum: ["lower", "higher"] } },
    parse: (value) =>
      isRecord(value) && Object.values(value).every((way) => way === "lower" || way === "higher")
        ? (value as Simpler)
        : undefined,
  },
  ours,
);

const commonParams = {
  stratify: param.boolean("Give every fold the same mix of labels.", { ...ours, default: false }),
  groupCol: param.string("Rows that share a value of this column are never on both sides of a split.", ours),
  timeCol: param.string(
    "Validate on later rows of this column (numbers or dates), and train on earlier ones only.",
    ours,
  ),
  gap: param.integer("With timeCol: how many rows to leave out between training and validation.", {
    ...ours,
    default: 0,
    min: 0,
  }),
  selection: param.choice(
    "best takes the best mean; oneStandardError takes the simplest candidate within one standard error of it.",
    ["best", "oneStandardError"],
    { ...ours, default: "best" },
  ),
  simpler,
  trainScores: param.boolean("Also score each fit on its own training rows.", { ...ours, default: false }),
  outOfFold: param.boolean("Keep the winner's predictions for the rows that it was validated on.", {
    ...ours,
    default: false,
  }),
  outerFolds: param.integer(
    "Repeat the whole search inside this many outer folds, for an estimate that selection has not biased.",
    {
      ...ours,
      min: 2,
      max: 100,
    },
  ),
};

export const crossValidationParams = {
  numFolds: param.integer("The number of folds.", { default: 3, min: 2 }),
  foldCol: param.string("A column that gives each row's fold, from 0 to numFolds - 1. If empty, folds are drawn.", {
    default: "",
  }),
  seed: seed(-1191137437),
  repeats: param.integer("How many times to draw the folds.", { ...ours, default: 1, min: 1, max: 1000 }),
  ...commonParams,
};

export const trainValidationParams = {
  trainRatio: param.number("The share of rows to train on.", { default: 0.75, above: 0, below: 1 }),
  seed: seed(-1772833110),
  ...commonParams,
};

/** These change how `fit` runs, and never what it finds. */
export const executionParams = {
  parallelism: param.integer("How many threads `fit` may use. A run takes that from --workers instead.", {
    default: 1,
    min: 1,
  }),
  collectSubModels: param.boolean("Whether `fit` keeps the model of every fold and candidate. A run never does.", {
    default: false,
  }),
};

/** The params of either validator, so it has `numFolds` or `trainRatio`, and never both. */
export type ValidationSettings = Settings<typeof commonParams> &
  Partial<Settings<typeof crossValidationParams> & Settings<typeof trainValidationParams>> & { readonly seed: number };

export const countSplits = ({ numFolds = 1, repeats = 1 }: ValidationSettings): number => numFolds * repeats;
