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

// The cost is set by the rows that the search's fits were given, and not by a clock, so that results can be repeated.
/** For each such row, how many may be predicted by one learner. */
const PREDICTIONS_PER_FITTED_ROW = 0.04;
const MIN_PREDICTIONS = 12_000;
/** Where the search's own models are gone, one is fitted for the purpose. For each such row, it gets this many. */
const TRAINING_ROWS_PER_FITTED_ROW = 0.02;
const MIN_TRAINING_ROWS = 2000;
const MAX_TRAINING_ROWS = 20_000;
const MAX_FITS = 3;
const SAMPLE_STREAM = -4;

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

/** A shuffled gap would otherwise change which rows a model skips, and so which are scored. */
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
  // Of a tiny table, one fold's rows are too few to order the columns.
  const numRefits = Math.min(Math.ceil(MIN_ROWS / report.folds[0].validationRows), MAX_FITS, numFolds);
  const numUsable = "winner" in source ? numRefits : source.hasEveryFold ? numFolds : 1;
  const parts: HeldOut[] = [];
  let lacking = plan.numRows;
  for (let fold = lastFold; parts.length < numUsable && lacking > plan.numRows / 4; fold--) {
    const { model, held } = fold === lastFold ? first : await fitFold(fold);
    const sample = Random.stream(validation.seed, SAMPLE_STREAM).shuffle(held.slice()).slice(0, lacking);
    lacking -= sample.length;
    parts.push(withAnsweredRows(tuning, { model, rows: data.takeRows(sample) }));
  }
  return { columns, columnImportance: columnImportance(tuning, parts, columns, plan) };
}
