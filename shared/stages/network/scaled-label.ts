// A network for a number is fitted on the standardized label, or on its logarithm. This takes its score back to the label's scale.
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { finiteNumbers, rowWeights } from "../../frame/checked.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { labelScaleOf, standardized } from "../../numeric/statistics/label-scale.ts";
import { param } from "../../params/spec.ts";
import type { SavedStage } from "../../persistence/saved-form.ts";
import type { SparkRow } from "../../persistence/spark-types.ts";

export const logLabel = param.boolean(
  "Fit the logarithm of the label, which must be above 0. Predictions are scaled so that their mean is the labels'.",
  { default: false },
);

/** A score is held to `ceiling` at most. The prediction is `centre + unit × score`, or the exponential of that. */
const OUTPUT = { centre: "double", unit: "double", exponential: "boolean", ceiling: "double" } as const;

export type LabelOutput = SparkRow<typeof OUTPUT>;

export const readLabelOutput = (saved: SavedStage): LabelOutput =>
  saved.value(saved.extra, { struct: OUTPUT }, "extra");

export function predictionsFrom(
  scores: Float64Array,
  { centre, unit, exponential, ceiling }: LabelOutput,
): Float64Array {
  const values = scores.map((score) => centre + unit * Math.min(score, ceiling));
  return exponential ? values.map(Math.exp) : values;
}

interface LabelSettings {
  readonly featuresCol: string;
  readonly labelCol: string;
  readonly logLabel: boolean;
  readonly weightCol?: string;
}

function targetsOf(data: DataFrame, { labelCol, logLabel }: LabelSettings): Float64Array {
  const labels = finiteNumbers(data, labelCol).values;
  const odd = logLabel ? labels.find((label) => label <= 0) : undefined;
  if (odd === undefined) return logLabel ? labels.map(Math.log) : labels;
  throw new InputError(
    `the label column ${quote(labelCol)} holds ${odd}, which has no logarithm. Set logLabel to false.`,
  );
}

/** `fit` is told how to read the labels of the training rows, and of any validation rows. */
export function fitOnScaledLabel<Network extends { scores(features: VectorColumn): Float64Array[] }>(
  data: DataFrame,
  settings: LabelSettings,
  fit: (labelsOf: (rows: DataFrame) => Float64Array) => Network,
): [Network, LabelOutput] {
  const targets = targetsOf(data, settings);
  const scale = labelScaleOf(targets);
  const network = fit((rows) => standardized(targetsOf(rows, settings), scale));
  if (!settings.logLabel) return [network, { ...scale, exponential: false, ceiling: Number.MAX_VALUE }];
  // The exponential would turn a small overshoot on an unusual row into a huge one.
  const ceiling = standardized(targets, scale).reduce((most, target) => Math.max(most, target));
  const output = { ...scale, exponential: true, ceiling };
  const fitted = predictionsFrom(network.scores(data.vectors(settings.featuresCol))[0], output);
  const weights = rowWeights(data, settings.weightCol);
  const total = (values: Float64Array) => values.reduce((sum, value, row) => sum + value * (weights?.[row] ?? 1), 0);
  const shift = Math.log(total(data.numbers(settings.labelCol).values) / total(fitted));
  return [network, { ...output, centre: scale.centre + shift }];
}
