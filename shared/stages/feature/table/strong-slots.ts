// A quick booster's view of a features vector: which slots are strong, and what they leave unexplained.
import { squaredLength } from "../../../base/arrays.ts";
import { createFitContext } from "../../../base/fit-context.ts";
import { Random } from "../../../base/random.ts";
import { type DenseColumn, numberColumn } from "../../../frame/column.ts";
import { DataFrame } from "../../../frame/data-frame.ts";
import { rowsWhere, takeDoubles } from "../../../frame/take.ts";
import { toDense } from "../../../frame/vector-layout.ts";
import type { Residuals } from "../../../numeric/learners/crosses/screening.ts";
import { BoostedTreesClassifier } from "../../classification/boosted-trees-classifier.ts";
import { BoostedTreesRegressor } from "../../regression/boosted-trees-regressor.ts";

/** These two bound the survey's time, which is why it need not pause. */
const MAX_ROWS = 12_000;
const MAX_TARGETS = 3;
const QUICK_BOOSTER = {
  numIterations: 40,
  learningRate: 0.15,
  numLeaves: 12,
  minDataInLeaf: 10,
  maxBin: 63,
  lambdaL2: 1,
};

export interface SlotSurvey {
  /** The features of a sample of the rows, and the booster's errors on the same rows. */
  readonly sample: DenseColumn;
  readonly residuals: readonly Residuals[];
  /** The slots that the booster split on, those with the most gain first. */
  readonly strongest: readonly number[];
}

/** Fits on each half of the rows, and predicts the other. It adds each slot's share of the gain to `gains`. */
async function residualsOf(sample: DenseColumn, target: Float64Array, isClass: boolean, gains: Float64Array) {
  const rows = DataFrame.fromColumns(
    [
      ["features", sample],
      ["label", numberColumn(target)],
    ],
    target.length,
  );
  const halves = [0, 1].map((half) => rowsWhere(target.length, (row) => row % 2 === half));
  const predicted = new Float64Array(target.length);
  for (const [half, training] of halves.entries()) {
    const held = halves[1 - half];
    const learner = isClass ? new BoostedTreesClassifier(QUICK_BOOSTER) : new BoostedTreesRegressor(QUICK_BOOSTER);
    const model = await learner.fitWithin(rows.takeRows(training), createFitContext({ warn() {} }));
    const output = model.transform(rows.takeRows(held));
    const answers = isClass ? toDense(output.vectors("probability")).slots[1] : output.numbers("prediction").values;
    // A half without a row of the class gives it no probability.
    for (const [at, row] of held.entries()) predicted[row] = answers?.[at] ?? 0;
    for (const [slot, share] of model.featureImportances.toArray().entries()) gains[slot] += share;
  }
  const errors = target.map((value, row) => value - predicted[row]);
  const meanSquare = squaredLength(errors) / errors.length;
  return { errors, curvatures: predicted.map((share) => (isClass ? share * (1 - share) : meanSquare)) };
}

/** `targets` are numbers, or indicators of classes with the commonest first. There must be at least two rows. */
export async function surveySlots(
  features: DenseColumn,
  targets: readonly Float64Array[],
  { isClass, seed }: { isClass: boolean; seed: number },
): Promise<SlotSurvey> {
  const rows = Random.stream(seed, 1)
    .shuffle(rowsWhere(features.length, () => true))
    .slice(0, MAX_ROWS);
  const sample = { ...features, length: rows.length, slots: features.slots.map((slot) => takeDoubles(slot, rows)) };
  const gains = new Float64Array(features.size);
  const residuals: Residuals[] = [];
  for (const target of targets.slice(0, MAX_TARGETS))
    residuals.push(await residualsOf(sample, takeDoubles(target, rows), isClass, gains));
  const strongest = [...gains.keys()].filter((slot) => gains[slot] > 0).sort((a, b) => gains[b] - gains[a]);
  return { sample, residuals, strongest };
}
