// Fits entries of the portfolio on a table's folds, and keeps their out-of-fold predictions on disk.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import "../../shared/index.ts";
import { createFitContext } from "../../shared/base/fit-context.ts";
import { sha256 } from "../../shared/base/json.ts";
import type { Task } from "../../shared/draft/choices.ts";
import { studyTable } from "../../shared/draft/draft.ts";
import { Features } from "../../shared/draft/features.ts";
import type { Entry } from "../../shared/draft/portfolio/entry.ts";
import { candidateFor } from "../../shared/draft/portfolio/plan-blend.ts";
import type { StageDraft } from "../../shared/draft/yaml.ts";
import { labelIndices, readClasses } from "../../shared/frame/classes.ts";
import type { DataFrame } from "../../shared/frame/data-frame.ts";
import { readData } from "../../shared/index.ts";
import { Estimator, PipelineStage, type Transformer } from "../../shared/pipeline/stage.ts";
import { fromSpec, type StageSpec } from "../../shared/pipeline/stage-spec.ts";
import { answersIn } from "../../shared/stages/blend/weighted-mean.ts";
import { Folds } from "../../shared/tuning/folds/folds.ts";
import type { ValidationSettings } from "../../shared/tuning/settings.ts";

const NUM_FOLDS = 5;
/** A long table is fitted on the first few folds alone: those that validate on about this many rows, and at least two. */
const ENOUGH_VALIDATION_ROWS = 4000;

export interface SuiteTable {
  readonly file: string;
  readonly heldOut: string;
  readonly label: string;
  readonly task: Task;
}

/** What an entry did on a table. Answers are each class's probabilities, or one list of predicted numbers. */
export interface Outcome {
  /** The mean CPU time of one fold's fit and predictions, and what the entry's formula expects of it. */
  readonly seconds: number;
  readonly expectedSeconds: number;
  /** The same for the stages before the learner. */
  readonly featureSeconds: number;
  readonly iterations: readonly number[];
  readonly outOfFold: readonly number[][];
  /** The mean of the folds' models, on the held-out rows. */
  readonly heldOut: readonly number[][];
}

interface FoldRows {
  readonly train: DataFrame;
  readonly validation: DataFrame;
  readonly heldOut: DataFrame;
  readonly seconds: number;
}

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
const short = (value: number) => Number(value.toPrecision(6));
const quietly = (options = {}) => createFitContext({ warn() {}, discardsRows: true, ...options });
const build = ({ id, type, params }: StageDraft) =>
  fromSpec(JSON.parse(JSON.stringify({ id, type, params })) as StageSpec, PipelineStage, id, id);

export async function openTable(folder: string, name: string, { file, heldOut, label, task }: SuiteTable) {
  const { problem, table } = await studyTable(join(folder, file), { label, task });
  const { data } = table;
  const types = Object.fromEntries(data.columns.map((column) => [column, data.schema.require(column)]));
  const heldRows = await readData(join(folder, heldOut), { ...table.options, types });
  const isClass = task === "classification";
  const settings = { numFolds: NUM_FOLDS, seed: 1, stratify: true, repeats: 1 } as ValidationSettings;
  const folds = new Folds(data, settings, label, isClass);
  const numUsed = Math.min(Math.max(Math.round((NUM_FOLDS * ENOUGH_VALIDATION_ROWS) / data.numRows), 2), NUM_FOLDS);
  const splits = Array.from({ length: numUsed }, (_, fold) => folds.split({ fold }));
  const labels = isClass ? readClasses(data, label).indices.values : data.numbers(label).values;
  const prepared = new Map<string, FoldRows>();

  async function rowsAfter(stages: readonly StageDraft[], fold: number): Promise<FoldRows> {
    const last = stages.at(-1);
    const { train, validation } = splits[fold];
    if (!last)
      return { train: data.takeRows(train), validation: data.takeRows(validation), heldOut: heldRows, seconds: 0 };
    const key = JSON.stringify([fold, stages]);
    const known = prepared.get(key);
    if (known) return known;
    const before = await rowsAfter(stages.slice(0, -1), fold);
    const [stage, started] = [build(last), cpuSeconds()];
    const model = stage instanceof Estimator ? await stage.fitWithin(before.train, quietly()) : (stage as Transformer);
    const rows = { train: model.transformTrainingRows(before.train), validation: model.transform(before.validation) };
    const after = {
      ...rows,
      seconds: before.seconds + cpuSeconds() - started,
      heldOut: model.transform(before.heldOut),
    };
    prepared.set(key, after);
    return after;
  }

  async function fit(stages: readonly StageDraft[], learner: StageDraft) {
    const source = { column: isClass ? "probability" : "prediction", isRaw: false };
    const [outOfFold, heldOut]: number[][][] = [[], []];
    const iterations: number[] = [];
    const recordCurve = (losses: readonly number[]) => iterations.push(losses.indexOf(Math.min(...losses)) + 1);
    let [seconds, featureSeconds] = [0, 0];
    for (const fold of splits.keys()) {
      const rows = await rowsAfter(stages, fold);
      const started = cpuSeconds();
      const context = quietly({ validationRows: rows.validation, recordCurve });
      const model = await (build(learner) as Estimator).fitWithin(rows.train, context);
      for (const [at, answers] of answersIn(model.transform(rows.validation), source).entries())
        outOfFold[at] = [...(outOfFold[at] ?? []), ...Array.from(answers, short)];
      seconds += (cpuSeconds() - started) / numUsed;
      featureSeconds += rows.seconds / numUsed;
      for (const [at, answers] of answersIn(model.transform(rows.heldOut), source).entries())
        heldOut[at] = Array.from(answers, (answer, row) => short((heldOut[at]?.[row] ?? 0) + answer / numUsed));
    }
    return { seconds, featureSeconds, iterations, outOfFold, heldOut };
  }

  /** Undefined if the entry does not apply. It is fitted only if no equal one has been. */
  async function outcomeOf(entry: Entry): Promise<Outcome | undefined> {
    const features = new Features(problem);
    const candidate = candidateFor({ ...entry, costFactor: 1 }, problem, features, NUM_FOLDS);
    if (!candidate || candidate.cost === Infinity) return undefined;
    const middle = Object.entries(candidate.grid ?? {}).map(([param, values]) => [param, values[values.length >> 1]]);
    const params = { labelCol: label, ...candidate.params, ...Object.fromEntries(middle) };
    const learner = { id: "learner", type: candidate.type, params };
    const stages = features.stages.map(({ id, type, params }) => ({ id, type, params }));
    const path = join(folder, "fits", name, `${sha256(JSON.stringify([stages, learner])).slice(0, 20)}.json`);
    if (!existsSync(path)) {
      mkdirSync(join(path, ".."), { recursive: true });
      writeFileSync(path, JSON.stringify(await fit(stages, learner)));
    }
    const expectedSeconds = (candidate.cost * splits[0].train.length) / 1000;
    return { ...JSON.parse(readFileSync(path, "utf8")), expectedSeconds };
  }

  return {
    problem,
    /** Class indices or numbers, in the order of an outcome's `outOfFold`. */
    truth: splits.flatMap(({ validation }) => Array.from(validation, (row) => labels[row])),
    heldOutTruth: Array.from(
      isClass ? labelIndices(heldRows, label, readClasses(data, label).labels) : heldRows.numbers(label).values,
    ),
    outcomeOf,
  };
}
