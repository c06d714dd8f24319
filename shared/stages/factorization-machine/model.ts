// What FMClassificationModel and FMRegressionModel share.
import type { VectorColumn } from "../../frame/column.ts";
import { DenseMatrix } from "../../frame/matrix.ts";
import { asDense, DenseVector } from "../../frame/vector.ts";
import { toSparse } from "../../frame/vector-layout.ts";
import { type Machine, machineScores } from "../../numeric/spark/factorization-machine/scores.ts";
import { maxIter, tol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedStage, table } from "../../persistence/saved-form.ts";
import { linearParams } from "../linear-params.ts";

export const machineParams = {
  factorSize: param.integer("The number of factors of each feature.", { default: 8, min: 1, simpler: "lower" }),
  fitIntercept: linearParams.fitIntercept,
  fitLinear: param.boolean("Whether each feature also has a coefficient of its own.", { default: true }),
  regParam: linearParams.regParam,
  miniBatchFraction: param.number("The share of the rows that each step draws.", { default: 1, above: 0, max: 1 }),
  initStd: param.number("The standard deviation of the factors at the start.", { default: 0.01, above: 0 }),
  maxIter: maxIter(100),
  stepSize: param.number("The learning rate. Scale the features, and try far smaller ones than the default.", {
    default: 1,
    above: 0,
    simpler: "lower",
  }),
  tol: tol(1e-6),
  solver: param.choice("The optimiser: AdamW, or plain gradient descent.", ["adamW", "gd"], { default: "adamW" }),
  weightCol: param.string("Spark accepts a column of row weights, and does not use it.", { noEffect: true }),
};

export interface MachineWeights {
  readonly intercept: number;
  readonly linear: DenseVector;
  /** A row for each feature. */
  readonly factors: DenseMatrix;
}

export const weightsOf = ({ intercept, linear, factors, factorSize }: Machine): MachineWeights => ({
  intercept,
  linear: new DenseVector(linear),
  factors: new DenseMatrix(linear.length, factorSize, factors),
});

export const scoresOf = ({ intercept, linear, factors }: MachineWeights, features: VectorColumn): Float64Array =>
  machineScores(
    { intercept, linear: linear.values, factors: factors.values, factorSize: factors.numCols },
    toSparse(features),
  );

const SAVED = { intercept: "double", linear: "vector", factors: "matrix" } as const;

export const weightTables = ({ intercept, linear, factors }: MachineWeights) => ({
  data: table(SAVED, [{ intercept, linear, factors }]),
});

export async function readWeights(saved: SavedStage): Promise<MachineWeights> {
  const { intercept, linear, factors } = await saved.row("data", SAVED);
  if (factors.numRows !== linear.size) throw new RangeError("its factors do not fit its features");
  return { intercept, linear: asDense(linear), factors };
}
