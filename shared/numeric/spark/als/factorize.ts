// Fits the factors of users and items by alternating least squares, as Spark's ALS does.
import type { FitContext } from "../../../base/fit-context.ts";
import { JavaRandom } from "../../../base/java-random.ts";
import { Factors } from "./factors.ts";
import { NormalEquations } from "./normal-equations.ts";
import type { RatingLists, Ratings } from "./ratings.ts";

interface FactorizeOptions {
  readonly rank: number;
  readonly maxIter: number;
  readonly regParam: number;
  readonly implicitPrefs: boolean;
  readonly alpha: number;
  readonly nonnegative: boolean;
  readonly seed: number;
  readonly numUserBlocks: number;
  readonly numItemBlocks: number;
}

const SEED_MIXER = 0x9e3775cd9e3775cdn;

/** Scala's `byteswap64`, with which Spark makes each block's seed. */
function mixSeed(seed: bigint): bigint {
  const bytes = new DataView(new ArrayBuffer(8));
  bytes.setBigInt64(0, seed * SEED_MIXER);
  return BigInt.asIntN(64, bytes.getBigInt64(0, true) * SEED_MIXER);
}

/** A random direction for each id. As in Spark, the ids of a block (id modulo `numBlocks`) share a generator. */
function initialFactors(ids: Int32Array, rank: number, numBlocks: number, seed: bigint): Float32Array {
  const generators = new Map<number, JavaRandom>();
  const values = new Float32Array(ids.length * rank);
  for (const [place, id] of ids.entries()) {
    const block = ((id % numBlocks) + numBlocks) % numBlocks;
    const random = generators.get(block) ?? JavaRandom.xorShift(mixSeed(seed ^ BigInt(block)));
    generators.set(block, random);
    const [start, end] = [place * rank, (place + 1) * rank];
    let squares = 0;
    for (let at = start; at < end; at++) {
      values[at] = random.nextGaussian();
      squares += values[at] * values[at];
    }
    const scale = Math.fround(1 / Math.fround(Math.sqrt(squares)));
    for (let at = start; at < end; at++) values[at] *= scale;
  }
  return values;
}

/** Overwrites `factors` with those that best explain `lists`, given the other side's. */
function solveSide(
  equations: NormalEquations,
  lists: RatingLists,
  factors: Float32Array,
  given: Float32Array,
  options: FactorizeOptions,
): void {
  const { rank, regParam, implicitPrefs, alpha, nonnegative } = options;
  const { ids, offsets, others, ratings } = lists;
  equations.useFactors(given);
  // With implicit feedback every pair counts, rated or not. That part is the same for all, so it is summed once.
  if (implicitPrefs) for (let other = 0; other < given.length / rank; other++) equations.add(other, 1, 0);
  equations.flush();
  const background = equations.gram.slice();

  for (let place = 0; place < ids.length; place++) {
    equations.gram.set(background);
    equations.target.fill(0);
    let observed = 0;
    for (let at = offsets[place]; at < offsets[place + 1]; at++) {
      const rating = ratings[at];
      if (implicitPrefs) {
        const confidence = alpha * Math.abs(rating);
        equations.add(others[at], confidence, rating > 0 ? 1 + confidence : 0);
      } else {
        equations.add(others[at], 1, rating);
      }
      if (!implicitPrefs || rating > 0) observed++;
    }
    factors.set(equations.solve(regParam * observed, nonnegative), place * rank);
  }
}

/** Solves for the items and for the users in turn. */
export function factorize({ byUser, byItem }: Ratings, options: FactorizeOptions, context: FitContext) {
  const { rank, maxIter, seed, numUserBlocks, numItemBlocks } = options;
  const state = context.resumable(() => {
    const seeds = JavaRandom.xorShift(seed);
    const users = initialFactors(byUser.ids, rank, numUserBlocks, seeds.nextLong());
    return { users, items: initialFactors(byItem.ids, rank, numItemBlocks, seeds.nextLong()), sidesSolved: 0 };
  });
  const equations = new NormalEquations(rank, Math.max(byUser.ids.length, byItem.ids.length));
  while (state.sidesSolved < 2 * maxIter) {
    if (state.sidesSolved++ % 2 === 0) solveSide(equations, byItem, state.items, state.users, options);
    else solveSide(equations, byUser, state.users, state.items, options);
    context.pausePoint();
  }
  return { users: new Factors(byUser.ids, rank, state.users), items: new Factors(byItem.ids, rank, state.items) };
}
