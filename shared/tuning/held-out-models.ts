// Models like the final one, with rows that they have not seen, on which to measure the columns.
import { sumOf } from "../base/arrays.ts";
import type { FitContext } from "../base/fit-context.ts";
import { Random } from "../base/random.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import { leafStages } from "../pipeline/leaf-stages.ts";
import { featureInputs } from "../pipeline/model-inputs.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import type { Estimator, Model, PipelineStage } from "../pipeline/stage.ts";
import { rowNumbersIn, withRowNumbers } from "../predict/outputs.ts";
import { hasCustomStage } from "../stages/register.ts";
import { columnImportance, MIN_ROWS, planImportance } from "./analysis/column-importance.ts";
import type { HeldOut } from "./analysis/shuffled-outputs.ts";
import { columnRoles } from "./columns.ts";
import { Folds } from "./folds/folds.ts";
import type { ColumnImportance, TuningReport } from "./report.ts";
import { countSplits } from "./settings.ts";
import type { Tuning } from "./tuning.ts";

// Measuring should take a small share of a run's time. The budget is counted in "fitted rows", the training rows of
// all the search's fits added up, and not by a clock, so that results can be repeated.
/** How many rows the learners may predict, for each fitted row. */
const PREDICTIONS_PER_FITTED_ROW = 0.04;
const MIN_PREDICTIONS = 12_000;
/**
 * The search keeps no model of a single winner, so one is fitted for the purpose, on a sample that costs about 2% of
 * the search: after 100 fits of 5,000 rows, on 10,000 rows or all that the fold has. The share is chosen for time alone.
 * A model of a small sample may make less use of a column than the final model does, and so understate it.
 */
const TRAINING_ROWS_PER_FITTED_ROW = 0.02;
const MIN_TRAINING_ROWS = 2000;
const MAX_TRAINING_ROWS = 20_000;
/** The most folds that are fitted, where one fold has too few validation rows. */
const MAX_FITS = 3;
/** The random stream that samples the validation rows, which keeps it apart from the folds' own draws. */
const SAMPLE_STREAM = -4;
/** A further fold is not worth using for this share of the planned rows, or less. */
const TOLERATED_SHORTFALL = 0.25;

interface WinnerFits {
  readonly winner: Estimator;
  readonly context: FitContext;
}

/** How to come by a fold's model. */
export type FoldModels =
  | WinnerFits
  | {
      readonly numMembers: number;
      /** Whether each fold's models are there, and not the last fold's alone. */
      readonly hasEveryFold: boolean;
      blendOf(fold: number): Promise<Model>;
    };

const mayLearnLabels = (stage: PipelineStage) =>
  hasCustomStage([stage]) ||
  (!stage.declaration.indexesCategories && (stage.hasParam("labelCol") || stage.hasParam("predictionCol")));

/** For a fit on a sample, which lacks some categories: the leading stages that learn no labels come fitted on all of `data`. */
async function withFittedEncoders({ winner, context }: WinnerFits, data: DataFrame, final?: Model): Promise<Estimator> {
  const stages = leafStages(winner);
  const count = Math.max(stages.findIndex(mayLearnLabels), 0);
  const fitted = final ?? (await new Pipeline({ stages: stages.slice(0, count) }).fitWithin(data, context));
  return new Pipeline({ stages: [...leafStages(fitted).slice(0, count), ...stages.slice(count)] });
}

/** Keeps the rows that the model predicts. Shuffling a missing value into another row would change which rows are scored. */
function withAnsweredRows({ evaluator }: Tuning, { model, rows }: HeldOut): HeldOut {
  if (!evaluator.declaration.problem || model.transform(rows).numRows === rows.numRows) return { model, rows };
  return { model, rows: rows.takeRows(rowNumbersIn(model.transform(withRowNumbers(rows)))) };
}

export interface Importance {
  /** The inputs that were considered. Of many, only some are measured. */
  readonly columns: readonly string[];
  readonly columnImportance: ColumnImportance[];
}

/** The columns of `data` that the model reads, but for the label. */
export function measurableColumns(tuning: Tuning, model: Model, data: DataFrame): string[] {
  const { label } = columnRoles(tuning, data.schema);
  return featureInputs(model, data)
    .map(({ name }) => name)
    .filter((name) => name !== label);
}

/** `data` is all the rows. The columns are those that the `final` model reads or, until there is one, a fold's model. */
export async function measureColumns(
  tuning: Tuning,
  report: TuningReport,
  data: DataFrame,
  source: FoldModels,
  final?: Model,
): Promise<Importance> {
  const { validation } = tuning;
  const { label, labelIsClass } = columnRoles(tuning, data.schema);
  const folds = new Folds(data, validation, label, labelIsClass);
  const fittedRows = (report.numFits * sumOf(report.folds.map(({ trainRows }) => trainRows))) / report.folds.length;

  const modelOf = async (fold: number, train: Int32Array) => {
    if (!("winner" in source)) return source.blendOf(fold);
    const size = Math.min(Math.max(TRAINING_ROWS_PER_FITTED_ROW * fittedRows, MIN_TRAINING_ROWS), MAX_TRAINING_ROWS);
    if (size >= train.length) return source.winner.fitWithin(data.takeRows(train), source.context);
    const sample = data.takeRows(folds.split({ fold, fraction: size / train.length }).train);
    return (await withFittedEncoders(source, data, final)).fitWithin(sample, source.context);
  };

  const fitFold = async (fold: number) => {
    const split = folds.split({ fold });
    return { model: await modelOf(fold, split.train), held: split.validation };
  };

  // The last fold comes first: of folds in time, it is the most like the final model.
  const lastFold = countSplits(validation) - 1;
  const first = await fitFold(lastFold);
  const columns = measurableColumns(tuning, final ?? first.model, data);
  const numPredictions = Math.max(PREDICTIONS_PER_FITTED_ROW * fittedRows, MIN_PREDICTIONS);
  const plan = planImportance(numPredictions / ("winner" in source ? 1 : source.numMembers), columns.length);

  const { numFolds = 1 } = validation;
  // In a tiny table, one fold's rows are too few to order the columns.
  const numRefits = Math.min(Math.ceil(MIN_ROWS / report.folds[0].validationRows), MAX_FITS, numFolds);
  const numUsable = "winner" in source ? numRefits : source.hasEveryFold ? numFolds : 1;
  const parts: HeldOut[] = [];
  let lacking = plan.numRows;
  for (let fold = lastFold; parts.length < numUsable && lacking > plan.numRows * TOLERATED_SHORTFALL; fold--) {
    const { model, held } = fold === lastFold ? first : await fitFold(fold);
    const sample = Random.stream(validation.seed, SAMPLE_STREAM).shuffle(held.slice()).slice(0, lacking);
    lacking -= sample.length;
    parts.push(withAnsweredRows(tuning, { model, rows: data.takeRows(sample) }));
  }
  return { columns, columnImportance: columnImportance(tuning, parts, columns, plan) };
}
