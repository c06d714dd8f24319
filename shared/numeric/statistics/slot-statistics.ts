// Computes the mean, variance and range of each slot of a vector column.
import { derive, type VectorColumn } from "../../frame/column.ts";
import { forEachSlot } from "../../frame/vector-layout.ts";

/** The statistics of each slot. They count the zeros that a sparse one leaves out. */
interface SlotStatistics {
  readonly mean: Float64Array;
  /** The unbiased estimate. It is exactly 0 for a constant slot. */
  readonly variance: Float64Array;
  /** These two pass over NaN, and are NaN only for a slot that holds nothing else. */
  readonly min: Float64Array;
  readonly max: Float64Array;
}

function measure(column: VectorColumn): SlotStatistics {
  const { length, size } = column;
  const [mean, variance, min, max] = Array.from({ length: 4 }, () => new Float64Array(size));
  forEachSlot(column, (slot, values) => {
    const zeros = length - values.length;
    let sum = 0;
    let least = zeros > 0 ? 0 : Infinity;
    let most = zeros > 0 ? 0 : -Infinity;
    for (let at = 0; at < values.length; at++) {
      sum += values[at];
      if (values[at] < least) least = values[at];
      if (values[at] > most) most = values[at];
    }
    // A sum's rounding must not give a constant slot a spread, which a scaler would blow up.
    const centre = least === most && !Number.isNaN(sum) ? least : sum / length;
    let squares = zeros * centre * centre;
    for (let at = 0; at < values.length; at++) squares += (values[at] - centre) * (values[at] - centre);
    mean[slot] = centre;
    variance[slot] = length > 1 ? squares / (length - 1) : 0;
    min[slot] = least <= most ? least : Number.NaN;
    max[slot] = least <= most ? most : Number.NaN;
  });
  return { mean, variance, min, max };
}

/** Computed once for each column, so the arrays are shared: do not change them. */
export const slotStatistics = (column: VectorColumn): SlotStatistics =>
  derive(column, "slotStatistics", () => measure(column));
