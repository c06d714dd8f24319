// The rows that Spark's `sample` and `takeSample` draw from one partition, so that a seed gives the same fit in both.
import { JavaRandom } from "../../base/java-random.ts";
import { Random } from "../../base/random.ts";

/** The chance that one pass of sampling may find too few rows. */
const SHORTFALL_RISK = 1e-4;
/** Up to this rate, sampling draws the gaps between chosen rows and not a number for each row. */
const GAP_SAMPLING_RATE = 0.4;
const MIN_DRAW = 5e-11;

const partitionRandom = (seed: number) => new Random(JavaRandom.congruential(seed).nextLong());

/** How many rows to pass over, given the log of the chance of passing over one. */
const drawGap = (random: Random, logMiss: number) =>
  Math.floor(Math.log(Math.max(random.nextDouble(), MIN_DRAW)) / logMiss);

/** Each row with this chance, in ascending order. */
export function rowsAtRate(length: number, rate: number, seed: number): number[] {
  const random = partitionRandom(seed);
  const rows: number[] = [];
  if (rate > GAP_SAMPLING_RATE) {
    for (let row = 0; row < length; row++) if (rate >= 1 || random.nextDouble() <= rate) rows.push(row);
    return rows;
  }
  const gap = () => drawGap(random, Math.log1p(-rate));
  for (let row = gap(); row < length; row += 1 + gap()) rows.push(row);
  return rows;
}

/** Each row a Poisson number of times. Above GAP_SAMPLING_RATE, Spark draws the same law in another way. */
function repeatedRowsAtRate(length: number, rate: number, seed: number): number[] {
  const random = partitionRandom(seed);
  const miss = Math.exp(-rate);
  const rows: number[] = [];
  for (let row = drawGap(random, -rate); row < length; row += 1 + drawGap(random, -rate)) {
    let product = miss + (1 - miss) * random.nextDouble();
    do {
      rows.push(row);
      product *= random.nextDouble();
    } while (product > miss);
  }
  return rows;
}

/** Draws until there are enough rows, and takes `count` of them in random order. */
function takeSample(count: number, seed: number, draw: (seed: number) => number[], given: number[] = []): number[] {
  const random = JavaRandom.congruential(seed);
  let rows = given;
  while (rows.length < count) rows = draw(random.nextInt());
  for (let last = rows.length - 1; last > 0; last--) {
    const other = random.nextBelow(last + 1);
    [rows[last], rows[other]] = [rows[other], rows[last]];
  }
  return rows.slice(0, count);
}

/** `count` different rows, or all if there are no more, in random order. */
export function sampleRows(length: number, count: number, seed: number): number[] {
  const share = count / length;
  const margin = -Math.log(SHORTFALL_RISK) / length;
  const rate = share + margin + Math.sqrt(margin * margin + 2 * margin * share);
  const all = count >= length ? Array.from({ length }, (_, row) => row) : [];
  return takeSample(Math.min(count, length), seed, (drawSeed) => rowsAtRate(length, rate, drawSeed), all);
}

/** `count` rows, drawn with replacement. */
export function resampleRows(length: number, count: number, seed: number): number[] {
  const deviations = count < 6 ? 12 : count < 16 ? 9 : 6;
  const rate = (count + deviations * Math.sqrt(count)) / length;
  // A higher rate would underflow, and the rows are drawn in rounds instead.
  const rounds = Math.ceil(rate / -Math.log(MIN_DRAW));
  return takeSample(count, seed, (drawSeed) =>
    Array.from({ length: rounds }, (_, round) => repeatedRowsAtRate(length, rate / rounds, drawSeed + round)).flat(),
  );
}
