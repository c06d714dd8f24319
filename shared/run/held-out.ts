// The experiment's `test` rows.
import { InputError, messageOf, StoreError } from "../base/errors.ts";
import { counted, grouped } from "../base/wording.ts";
import type { PositiveClass } from "../evaluation/evaluator.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { ModelInput } from "../frame/model-input.ts";
import { Schema } from "../frame/schema.ts";
import { rowsWhere } from "../frame/take.ts";
import { CellConverter } from "../io/inputs/cell-converter.ts";
import { withOptions } from "../io/inputs/column-readings.ts";
import { conformFrame } from "../io/inputs/conform.ts";
import type { ShardJob, ShardManifest } from "../io/shards/index.ts";
import { shardSource } from "../io/shards/index.ts";
import { storageOf } from "../io/typing/reading.ts";
import type { Transformer } from "../pipeline/stage.ts";
import { extractPredictions, withRowNumbers } from "../predict/outputs.ts";
import type { Store } from "../store/store.ts";
import { checkSchemas } from "../tuning/check.ts";
import { nanPredictions } from "../tuning/scoring/score-basis.ts";
import { finiteOrNull, isOutOfMemory, scoreFurther } from "../tuning/scoring/task-scorer.ts";
import type { Tuning } from "../tuning/tuning.ts";
import { loadOrRebuild } from "./load-or-rebuild.ts";

export interface TestScores {
  readonly uri: string;
  /** How many rows the score rests on. */
  readonly rows: number;
  /** How many more the model gave no answer for, if any. */
  readonly skippedRows?: number;
  readonly metric: number | null;
  /** Why `metric` is null. */
  readonly error?: string;
  readonly metrics?: Readonly<Record<string, number | null>>;
}

/** Test rows are read as the training rows were, except where the `test` section says otherwise. */
function typedJob(job: ShardJob, inputs: readonly ModelInput[]): ShardJob {
  // A column of whole numbers may hold fractions in new data.
  const types = Object.fromEntries(inputs.map(({ name, type }) => [name, storageOf(type)]));
  const recorded = inputs
    .filter(({ type, reading }) => reading && !/^(vector|array)/.test(type))
    .map(({ name, type, reading }) => withOptions({ name, type, reading }, job.options))
    // The scan itself applies `replace` to plain text.
    .map((input) =>
      input.type === "string" && !input.reading?.dates
        ? { ...input, reading: { ...input.reading, replace: undefined } }
        : input,
    );
  return {
    ...job,
    options: { ...job.options, types: { ...types, ...job.options.types } },
    columns: inputs.map(({ name }) => name),
    inputs: recorded.length > 0 ? recorded : undefined,
  };
}

/** Checks the test data ahead of any fit, and returns the hash of its rows. */
export async function checkTestData(
  store: Store,
  job: ShardJob,
  tuning: Tuning,
  { fields, readings }: ShardManifest,
): Promise<string> {
  const inputs = fields.map((field) => ({ ...field, reading: readings?.[field.name] }));
  const manifest = await shardSource(store, typedJob(job, inputs));
  if (manifest.numRows === 0) throw new InputError(`${job.source.uri} has no rows.`);
  const validation = { ...tuning.validation, foldCol: "", groupCol: undefined, timeCol: undefined };
  checkSchemas({ ...tuning, validation }, new Schema(manifest.fields, manifest.unread));
  return manifest.hash;
}

export async function readTestData(store: Store, job: ShardJob, inputs: readonly ModelInput[]): Promise<DataFrame> {
  const typed = typedJob(job, inputs);
  const data = await loadOrRebuild(store, await shardSource(store, typed), typed);
  // What is left to restore is that whole numbers were integers, and the size of libsvm's vectors.
  const present = inputs.filter(
    ({ name, type }) => data.schema.has(name) && data.schema.require(name) === storageOf(type),
  );
  return conformFrame(
    data,
    present.map(({ name, type, size }) => new CellConverter({ name, type, size })),
  );
}

/** What a model made of the test rows. */
export interface Answers {
  /** How many rows it was given. */
  readonly numAsked: number;
  readonly numAnswered: number;
  /** The numbers of the rows that it answered. Undefined if it answered all, or if a user's own stage lost the numbers. */
  readonly answered?: readonly number[];
  /** Scores the rows that it answered or, given `others`, only those of them that `others` lists too. */
  score(others?: readonly number[]): Pick<TestScores, "metric" | "error" | "metrics"> & { positive?: PositiveClass };
}

/** A model that cannot score these rows gets no metric, and the reason. */
export function answerTestData(model: Transformer, data: DataFrame, tuning: Tuning): Answers {
  const failed = (error: unknown) => {
    if (error instanceof StoreError || isOutOfMemory(error)) throw error;
    return { metric: null, error: messageOf(error) };
  };
  try {
    const output = model.transform(data);
    const numbered =
      output.numRows < data.numRows ? extractPredictions(model.transform(withRowNumbers(data)), {}) : undefined;
    const answered = numbered?.rows.length === output.numRows ? numbered.rows : undefined;
    // A stage that makes new rows, as a recommender does for each user, loses their numbers and skips nothing.
    const hasSkipped = numbered && (answered || tuning.evaluator.declaration.problem);
    const score: Answers["score"] = (others) => {
      const wanted = others && new Set(others);
      const scored = wanted
        ? output.takeRows(rowsWhere(output.numRows, (at) => wanted.has(answered?.[at] ?? at)))
        : output;
      try {
        const unscorable = nanPredictions(tuning.evaluator, scored);
        if (unscorable) return { metric: null, error: unscorable };
        const value = tuning.evaluator.evaluate(scored);
        return {
          metric: finiteOrNull(value),
          error: Number.isFinite(value) ? undefined : `the metric is ${value} on these rows.`,
          metrics: scoreFurther(tuning, scored).metrics,
          positive: tuning.evaluator.positiveClassIn(scored),
        };
      } catch (error) {
        return failed(error);
      }
    };
    return { numAsked: data.numRows, numAnswered: (hasSkipped ? output : data).numRows, answered, score };
  } catch (error) {
    const outcome = failed(error);
    return { numAsked: data.numRows, numAnswered: data.numRows, score: () => outcome };
  }
}

export function testScoresOf(uri: string, answers: Answers): TestScores {
  const { metric, error, metrics } = answers.score();
  const rows = answers.numAnswered;
  return { uri, rows, skippedRows: answers.numAsked - rows || undefined, metric, error, metrics };
}

export function testWarnings(test: TestScores | undefined): string[] {
  if (test?.error) return [`The model could not be scored on the test rows: ${test.error}`];
  if (!test?.skippedRows) return [];
  const share = `${grouped(test.skippedRows)} of the ${counted(test.rows + test.skippedRows, "test row")}`;
  return [
    `The model gives no answer for ${share}, so its test score rests on the other ${grouped(test.rows)}. ` +
      'To answer them all, fill in the missing values, or set handleInvalid to "keep" where it is "skip".',
  ];
}
