import { presentValues, sumOf } from "../../../base/arrays.ts";
import { vectorsOfSize } from "../../../frame/checked.ts";
import { type Attribute, denseColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { isConstantToRounding } from "../../../numeric/statistics/rounding.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import type { SavedForm, SavedStage } from "../../../persistence/saved-form.ts";
import type { SparkRow } from "../../../persistence/spark-types.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { pairedStep, type RowColumns, type RowStep } from "../../../pipeline/row-step.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { checkExpansion, denseWithinLimit } from "../size-limits.ts";

const params = {
  inputCol,
  outputCol,
  limit: param.number("Beyond this many deviations from the median, a value grows only by its logarithm.", {
    default: 3,
    above: 0,
  }),
  numBins: param.integer(
    "Each number also gets up to this many slots that rise from 0 to 1, each between two quantiles, so that a linear model can bend.",
    { default: 0, min: 0, max: 256, simpler: "lower" },
  ),
};

/** What becomes of one input slot. */
const SLOT = {
  /** The number of categories. If it is above 0, the slot is one-hot encoded and the other fields do not apply. */
  categories: "integer",
  centre: "double",
  /** 0 for a slot that never changed, which gives 0 whatever it holds later. */
  scale: "double",
  /** Whether a missing-value indicator follows the scaled value. Saved models have it under this name. */
  marksGaps: "boolean",
  /** The ends of the bins, ascending. */
  knots: { array: "double" },
} as const;

type SlotScaling = SparkRow<typeof SLOT>;

/** The distance from the 5th to the 95th percentile of a standard normal distribution. */
const NORMAL_SPAN = 3.29;

function scalingOf(values: Float64Array, numBins: number): SlotScaling {
  const sorted = presentValues(values).filter(Number.isFinite).sort();
  const plain = { categories: 0, centre: 0, scale: 0, marksGaps: sorted.length < values.length, knots: [] };
  if (sorted.length === 0 || isConstantToRounding(sorted[0], sorted[sorted.length - 1])) return plain;
  const quantile = (share: number) => sorted[Math.round(share * (sorted.length - 1))];
  const [low, centre, high] = [0.05, 0.5, 0.95].map(quantile);
  const range = quantile(1) - quantile(0);
  const deviation = () =>
    range * Math.sqrt(sumOf(sorted.map((value) => ((value - centre) / range) ** 2)) / sorted.length);
  const knots = [...new Set(Array.from({ length: numBins + 1 }, (_, at) => quantile(at / Math.max(numBins, 1))))];
  // A slot of two values is scaled as a one-hot slot is, so that a rare flag does not loom large.
  const isFlag = sorted.every((value) => value === sorted[0] || value === sorted[sorted.length - 1]);
  const scale = isFlag ? range : isConstantToRounding(low, high) ? deviation() : (high - low) / NORMAL_SPAN;
  return { ...plain, centre, scale, knots: knots.length > 2 ? knots : [] };
}

function outputNames(name: string, { categories, marksGaps, knots }: SlotScaling, labels?: Attribute["labels"]) {
  if (categories > 0) return Array.from({ length: categories }, (_, at) => `${name}_${labels?.[at] ?? at}`);
  return [name, ...(marksGaps ? [`${name}_missing`] : []), ...knots.slice(1).map((_, at) => `${name}_bin${at}`)];
}

const widthOf = ({ categories, marksGaps, knots }: SlotScaling) =>
  categories || 1 + Number(marksGaps) + Math.max(knots.length - 1, 0);

/** Writes a value's outputs, which start as 0, from `first` on and `stride` apart. */
function scaleValue(
  given: number,
  scaling: SlotScaling,
  limit: number,
  into: Float64Array,
  first: number,
  stride: number,
): void {
  const { categories, centre, scale, marksGaps, knots } = scaling;
  if (categories > 0) {
    if (given >= 0 && given < categories) into[first + Math.floor(given) * stride] = 1;
    return;
  }
  const isMissing = !Number.isFinite(given);
  const value = isMissing ? centre : given;
  const distance = scale && Math.min(Math.abs(value - centre) / scale, Number.MAX_VALUE);
  into[first] = Math.sign(value - centre) * (distance > limit ? limit + Math.log1p(distance - limit) : distance);
  if (isMissing && marksGaps) into[first + stride] = 1;
  const firstBin = first + (marksGaps ? 2 : 1) * stride;
  for (let bin = 0; bin + 1 < knots.length && value > knots[bin]; bin++)
    into[firstBin + bin * stride] = Math.min(1, (value - knots[bin]) / (knots[bin + 1] - knots[bin]));
}

export class SoftScaler extends declareStage(Estimator, {
  type: "SoftScaler",
  summary:
    "Readies a vector for a linear model or a network: scales numbers robustly, softens outliers, fills and marks missing values, and one-hot encodes categories.",
  onlyAddsColumn: true,
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  train(data: DataFrame): SoftScalerModel {
    const { slots, metadata } = denseWithinLimit(data.vectors(this.settings.inputCol));
    return new SoftScalerModel(
      slots.map((values, at) => {
        const categories = metadata?.slots?.[at].categories;
        return categories
          ? { categories, centre: 0, scale: 0, marksGaps: false, knots: [] }
          : scalingOf(values, this.settings.numBins);
      }),
    );
  }
}

export class SoftScalerModel extends declareStage(Model, {
  type: "SoftScalerModel",
  summary: "A fitted SoftScaler.",
  params,
}) {
  constructor(readonly scalings: readonly SlotScaling[]) {
    super();
  }

  /** How many output slots each input slot becomes. */
  get widths(): number[] {
    return this.scalings.map(widthOf);
  }

  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol, limit } = this.settings;
    const input = denseWithinLimit(vectorsOfSize(data, inputCol, this.scalings.length));
    const names = this.scalings.map((scaling, at) => {
      const { name = String(at), labels } = input.metadata?.slots?.[at] ?? {};
      return outputNames(name, scaling, labels);
    });
    const slots = names.flat().map((name) => ({ name }));
    const remedy = "Put a CrossFitTargetEncoder first, for the columns that have many categories, or use fewer bins.";
    checkExpansion(data.numRows * slots.length, "scaling", remedy);
    const { numRows } = data;
    const block = new Float64Array(numRows * slots.length);
    let first = 0;
    for (const [at, scaling] of this.scalings.entries()) {
      const values = input.slots[at];
      for (let row = 0; row < numRows; row++) scaleValue(values[row], scaling, limit, block, first + row, numRows);
      first += widthOf(scaling) * numRows;
    }
    const outputs = slots.map((_, slot) => block.subarray(slot * numRows, (slot + 1) * numRows));
    return data.withColumn(outputCol, denseColumn(numRows, outputs, { slots }));
  }

  override rowStep(columns: RowColumns): RowStep {
    const { scalings, widths } = this;
    const { inputCol, outputCol, limit } = this.settings;
    const scaled = new Float64Array(sumOf(widths));
    return pairedStep(columns, [{ input: inputCol, output: outputCol }], () => (cell) => {
      if (!(cell instanceof Float64Array) || cell.length !== scalings.length) return undefined;
      scaled.fill(0);
      for (let at = 0, first = 0; at < cell.length; first += widths[at++])
        scaleValue(cell[at], scalings[at], limit, scaled, first, 1);
      return scaled;
    });
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "expanded", widths: this.widths };
  }

  override write(): SavedForm {
    return { extra: { scalings: this.scalings } };
  }

  static read(saved: SavedStage): SoftScalerModel {
    return new SoftScalerModel(saved.value(saved.extra.scalings, { array: { struct: SLOT } }, "scalings"));
  }
}
