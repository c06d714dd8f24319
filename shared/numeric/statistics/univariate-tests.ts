// Each test gives, for every slot, the p-value of its being unrelated to the label. NaN means that the test is undefined.

import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import { denseColumn, type VectorColumn } from "../../frame/column.ts";
import { forEachSlot } from "../../frame/vector-layout.ts";
import { chiSquaredTail, fTail } from "./distributions.ts";
import { slotStatistics } from "./slot-statistics.ts";

const MAX_CATEGORIES = 10_000;

function tooManyCategories(what: string, param: string): InputError {
  return new InputError(
    `${what} has more than ${counted(MAX_CATEGORIES, "distinct value")}. Set ${param} to "continuous".`,
  );
}

/** Each row's class, numbered as they first occur, and each class's number of rows. */
function classesOf(labels: Float64Array): { classes: Int32Array; sizes: number[] } {
  const classOf = new Map<number, number>();
  const sizes: number[] = [];
  const classes = Int32Array.from(labels, (label) => {
    if (!classOf.has(label)) classOf.set(label, sizes.push(0) - 1);
    const index = classOf.get(label) as number;
    sizes[index]++;
    return index;
  });
  if (sizes.length > MAX_CATEGORIES) throw tooManyCategories("the label", "labelType");
  return { classes, sizes };
}

function testSlots(features: VectorColumn, test: (slot: number, values: Float64Array, rows?: Int32Array) => number) {
  const pValues = new Float64Array(features.size);
  forEachSlot(features, (slot, values, rows) => {
    pValues[slot] = test(slot, values, rows);
  });
  return pValues;
}

/** Pearson's test of independence, on the table of a slot's distinct values against the classes. */
export function chiSquaredTest(features: VectorColumn, labels: Float64Array): Float64Array {
  const { classes, sizes } = classesOf(labels);
  return testSlots(features, (slot, values, rows) => {
    const zeros = Int32Array.from(sizes);
    const table = new Map<number, Int32Array>();
    for (let at = 0; at < values.length; at++) {
      if (values[at] === 0) continue;
      const counts = table.get(values[at]) ?? new Int32Array(sizes.length);
      if (table.set(values[at], counts).size > MAX_CATEGORIES) throw tooManyCategories(`slot ${slot}`, "featureType");
      counts[classes[rows ? rows[at] : at]]++;
      zeros[classes[rows ? rows[at] : at]]--;
    }
    if (zeros.some(Boolean)) table.set(0, zeros);
    // Summing in ascending order gives equal tables equal statistics, however their rows and classes are ordered.
    const terms = [...table.values()].flatMap((counts) => {
      const share = sumOf(counts) / labels.length;
      return sizes.map((size, index) => (counts[index] - size * share) ** 2 / (size * share));
    });
    const statistic = sumOf(Float64Array.from(terms).sort());
    const freedom = (table.size - 1) * (sizes.length - 1);
    return freedom === 0 ? 1 : chiSquaredTail(statistic, freedom);
  });
}

/** The F-test of a fit with `terms` terms besides the mean, from the share of the variance that it explains. */
function pValueOfFit(explained: number, terms: number, rows: number): number {
  const freedom = rows - terms - 1;
  if (terms < 1 || freedom < 1) return Number.NaN;
  return fTail(explained / terms / (Math.max(1 - explained, 0) / freedom), terms, freedom);
}

/** One-way analysis of variance: whether a slot's mean differs between the classes. */
export function anovaTest(features: VectorColumn, labels: Float64Array): Float64Array {
  const { classes, sizes } = classesOf(labels);
  const { mean, variance } = slotStatistics(features);
  return testSlots(features, (slot, values, rows) => {
    if (variance[slot] === 0) return Number.NaN;
    const sums = new Float64Array(sizes.length);
    for (let at = 0; at < values.length; at++) sums[classes[rows ? rows[at] : at]] += values[at];
    const between = sizes.reduce((sum, size, index) => sum + size * (sums[index] / size - mean[slot]) ** 2, 0);
    return pValueOfFit(between / (variance[slot] * (labels.length - 1)), sizes.length - 1, labels.length);
  });
}

/** Whether a slot is correlated with the label. */
export function correlationTest(features: VectorColumn, labels: Float64Array): Float64Array {
  const { mean, variance } = slotStatistics(features);
  const label = slotStatistics(denseColumn(labels.length, [labels]));
  return testSlots(features, (slot, values, rows) => {
    // The centred labels sum to 0, so centring the slot as well only guards against rounding.
    const origin = values.length === labels.length ? mean[slot] : 0;
    let products = 0;
    for (let at = 0; at < values.length; at++)
      products += (values[at] - origin) * (labels[rows ? rows[at] : at] - label.mean[0]);
    const explained = (products / (labels.length - 1)) ** 2 / (variance[slot] * label.variance[0]);
    return pValueOfFit(explained, 1, labels.length);
  });
}
