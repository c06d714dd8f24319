// Which rows a fit looks at. But for the bootstrap, the draws are those that Spark makes on a single partition.
import { JavaRandom } from "../../../base/java-random.ts";
import { Random } from "../../../base/random.ts";

const MAX_GAP_FRACTION = 0.4;
const MIN_DRAW = 5e-11;
const BITS = 2 ** 32;

/** Sets each row's count to 1 with the given chance, and else to 0. */
export function drawSubsample(counts: Uint8Array, rate: number, random: Random): void {
  if (rate === 1) counts.fill(1);
  else for (let row = 0; row < counts.length; row++) counts[row] = Number(random.nextDouble() < rate);
}

/** Gives each row a Poisson count, which is what drawing with replacement comes to. `rate` is at most 1. */
export function drawBootstrap(counts: Uint8Array, rate: number, random: Random): void {
  // A draw of 32 bits that is at least limits[k] gives a count above k.
  const limits: number[] = [];
  for (let chance = Math.exp(-rate), total = chance; limits.length < 16; total += chance) {
    limits.push(total * BITS);
    chance *= rate / limits.length;
  }
  // The top byte settles nearly every draw.
  const countAtLeast = Uint8Array.from({ length: 256 }, (_, byte) =>
    limits.findIndex((limit) => limit > byte * 2 ** 24),
  );
  for (let row = 0; row < counts.length; row++) {
    const draw = random.nextBits() >>> 0;
    let count = countAtLeast[draw >>> 24];
    while (draw >= limits[count]) count++;
    counts[row] = count;
  }
}

/** Marks the rows from which the thresholds are taken. */
export function thresholdSample(numRows: number, fraction: number, seed: number): Uint8Array {
  const random = new Random(JavaRandom.congruential(JavaRandom.xorShift(seed).nextInt()).nextLong());
  const sample = new Uint8Array(numRows);
  if (fraction > MAX_GAP_FRACTION) drawSubsample(sample, fraction, random);
  else {
    const gap = () => Math.floor(Math.log(Math.max(random.nextDouble(), MIN_DRAW)) / Math.log1p(-fraction));
    for (let row = gap(); row < numRows; row += 1 + gap()) sample[row] = 1;
  }
  return sample;
}
