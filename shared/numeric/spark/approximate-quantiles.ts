// Greenwald and Khanna's quantile sketch. Its answers depend on when it is compressed, so it is fed in Spark's
// batches, and gives the very values that Spark gives for one partition.

/** Spark's sketch buffers this many values before it takes them in. */
const BATCH = 50_000;
/** Spark compresses a sketch once it has this many samples. */
const COMPRESS_FROM = 10_000;

/** Sampled values, ascending. One's rank is at least the sum of the gaps up to it, and at most its slack more. */
interface Sketch {
  readonly values: Float64Array;
  readonly gaps: Int32Array;
  readonly slacks: Int32Array;
  /** How many values it stands for. */
  readonly count: number;
}

const allocate = (size: number, count: number): Sketch => ({
  values: new Float64Array(size),
  gaps: new Int32Array(size),
  slacks: new Int32Array(size),
  count,
});

function withBatch(old: Sketch, sorted: Float64Array, relativeError: number): Sketch {
  const size = old.values.length + sorted.length;
  const merged = allocate(size, old.count + sorted.length);
  for (let at = 0, kept = 0, added = 0; at < size; at++) {
    if (added === sorted.length || (kept < old.values.length && old.values[kept] <= sorted[added])) {
      merged.values[at] = old.values[kept];
      merged.gaps[at] = old.gaps[kept];
      merged.slacks[at] = old.slacks[kept++];
    } else {
      merged.values[at] = sorted[added++];
      merged.gaps[at] = 1;
      if (at > 0 && at < size - 1) merged.slacks[at] = Math.floor(2 * relativeError * (old.count + added));
    }
  }
  return merged;
}

/** Folds samples into their larger neighbours, in place, as far as the error allows. The smallest always stays. */
function compressed({ values, gaps, slacks, count }: Sketch, relativeError: number): Sketch {
  const widest = 2 * relativeError * count;
  let head = values.length - 1;
  for (let at = head - 1; at >= 0; at--) {
    if (at > 0 && gaps[at] + gaps[head] + slacks[head] < widest) {
      gaps[head] += gaps[at];
    } else {
      values[--head] = values[at];
      gaps[head] = gaps[at];
      slacks[head] = slacks[at];
    }
  }
  return { values: values.subarray(head), gaps: gaps.subarray(head), slacks: slacks.subarray(head), count };
}

/**
 * For each of the ascending probabilities, a value whose rank is within `relativeError` × count of the true one.
 * There must be at least one value, and no NaN.
 */
export function approximateQuantiles(
  data: Float64Array,
  probabilities: readonly number[],
  relativeError: number,
): number[] {
  let sketch = allocate(0, 0);
  for (let start = 0; start < data.length; start += BATCH) {
    sketch = withBatch(sketch, data.slice(start, start + BATCH).sort(), relativeError);
    if (sketch.values.length >= COMPRESS_FROM || sketch.count === data.length) {
      sketch = compressed(sketch, relativeError);
    }
  }
  const { values, gaps, slacks, count } = sketch;
  const tolerance = Math.floor(gaps.reduce((most, gap, at) => Math.max(most, gap + slacks[at]), 0) / 2);
  const last = values.length - 1;
  let at = 0;
  let leastRank = gaps[0];
  return probabilities.map((probability) => {
    if (probability <= relativeError) return values[0];
    if (probability >= 1 - relativeError) return values[last];
    const rank = Math.ceil(probability * count);
    while (at < last && !(leastRank + slacks[at] - tolerance <= rank && rank <= leastRank + tolerance)) {
      leastRank += gaps[++at];
    }
    return values[at];
  });
}
