import type { FitContext } from "../../base/fit-context.ts";
import { DenseMatrix, zeroMatrix } from "../../frame/matrix.ts";
import { LinearObjective } from "../../numeric/spark/linear/linear-objective.ts";
import { deriveWith } from "../../numeric/spark/linear/moments.ts";
import { logisticLoss, softmaxLoss } from "../../numeric/spark/linear/row-losses.ts";
import type { TrainingRows } from "../../numeric/spark/linear/training-rows.ts";
import { minimize, type Objective } from "../../numeric/spark/optimize/minimize.ts";
import type { Settings } from "../../pipeline/declare.ts";
import type { standardizedParams } from "../linear-params.ts";
import { type boundParams, boundsIntercepts, hasBounds, variableBounds } from "./logistic-bounds.ts";

interface LogisticFit {
  readonly coefficients: DenseMatrix;
  readonly intercepts: Float64Array;
  readonly objectiveHistory: number[];
}

export interface LogisticClasses {
  readonly numClasses: number;
  readonly isMultinomial: boolean;
}

type LogisticSettings = Settings<typeof standardizedParams & typeof boundParams> & { elasticNetParam: number };

function classWeights({ labels, weights }: TrainingRows, numClasses: number): Float64Array {
  return deriveWith(labels, weights, `classWeights ${numClasses}`, () => {
    const totals = new Float64Array(Math.max(numClasses, 2));
    for (let row = 0; row < labels.length; row++) totals[labels.values[row]] += weights ? weights[row] : 1;
    return totals;
  });
}

/** Adding the same to every class's score changes no probability, so of all equal models this picks the one about 0. */
function centreClasses({ numRows, numCols, values }: DenseMatrix, columns: Iterable<number>): void {
  for (const column of columns) {
    let sum = 0;
    for (let row = 0; row < numRows; row++) sum += values[row * numCols + column];
    for (let row = 0; row < numRows; row++) values[row * numCols + column] -= sum / numRows;
  }
}

function centred(intercepts: Float64Array): Float64Array {
  centreClasses(new DenseMatrix(intercepts.length, 1, intercepts), [0]);
  return intercepts;
}

/** The intercepts that predict each class's share of the rows. */
function priorIntercepts(totals: Float64Array, { numClasses, isMultinomial }: LogisticClasses): Float64Array {
  if (isMultinomial) return centred(totals.slice(0, numClasses).map(Math.log1p));
  const logOdds = Math.log(totals[1] / totals[0]);
  return Float64Array.of(Number.isFinite(logOdds) ? logOdds : 0);
}

/** With one class, the best intercept is infinite and the features have nothing to add. */
function certainFit(certain: number, { numClasses, isMultinomial }: LogisticClasses, numFeatures: number): LogisticFit {
  const intercepts = isMultinomial
    ? new Float64Array(numClasses).fill(Infinity, certain, certain + 1)
    : Float64Array.of(certain === 1 ? Infinity : -Infinity);
  const coefficients = zeroMatrix(intercepts.length, numFeatures);
  return { coefficients, intercepts, objectiveHistory: [0] };
}

export function fitLogistic(
  rows: TrainingRows,
  classes: LogisticClasses,
  settings: LogisticSettings,
  context: FitContext,
): LogisticFit {
  const { numClasses, isMultinomial } = classes;
  const { fitIntercept, regParam, maxIter, tol } = settings;
  const totals = classWeights(rows, numClasses);
  const present = [...totals.keys()].filter((index) => totals[index] > 0);
  const scores = isMultinomial ? numClasses : 1;
  const isBounded = hasBounds(settings);
  if ((present.length === 1 && fitIntercept && !isBounded) || (isMultinomial && numClasses === 1)) {
    return certainFit(present[0], classes, rows.features.fullSize);
  }

  // A bound on an intercept would not be a simple bound on the intercept of centred features.
  const form = { scores, fitIntercept, centred: fitIntercept && !boundsIntercepts(settings) };
  const linear = new LinearObjective(rows, form, settings);
  const bounds = isBounded ? variableBounds(settings, linear, rows.features, scores) : undefined;
  let start: Float64Array = new Float64Array(linear.size);
  if (fitIntercept) start.set(priorIntercepts(totals, classes), linear.firstIntercept);
  if (bounds) {
    start = linear.centreIntercepts(
      start.map((value, at) => Math.min(Math.max(value, bounds.lower[at]), bounds.upper[at])),
    );
  }
  const loss = isMultinomial ? softmaxLoss : logisticLoss;
  const objective: Objective = (x, gradient) => linear.evaluate(loss, x, gradient);
  const { x, objectiveHistory } = minimize({ objective, start, l1: linear.l1, bounds, maxIter, tol }, context);

  const { coefficients, intercepts } = linear.modelAt(x);
  if (isMultinomial && !isBounded) {
    centred(intercepts);
    if (regParam === 0) centreClasses(coefficients, rows.features.slots);
  }
  return { coefficients, intercepts, objectiveHistory };
}
