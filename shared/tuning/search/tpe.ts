import { Random } from "../../base/random.ts";
import type { Rounds } from "../task.ts";
import type { CandidateState } from "./candidate-state.ts";
import type { SearchOf } from "./options.ts";
import { ParzenDensity, placeIn } from "./parzen.ts";
import { addRandom } from "./proposals.ts";
import { type CandidateParams, type Grid, isRange } from "./space.ts";
import type { Study } from "./study.ts";

const GOOD_SHARE = 0.15;
const MAX_GOOD = 25;
const DRAWS = 32;

function liesIn(grid: Grid, params: CandidateParams): boolean {
  return Object.entries(params).every(([key, value]) => {
    if (!Object.hasOwn(grid, key)) return false;
    const domain = grid[key];
    return isRange(domain)
      ? (value as number) >= domain.min && (value as number) <= domain.max
      : placeIn(domain, value) >= 0;
  });
}

/** Draws near the good candidates, and adds the new draw that is most likely to be good rather than bad. */
function addPromising(
  study: Study,
  good: readonly CandidateState[],
  bad: readonly CandidateState[],
  random: Random,
): CandidateState | undefined {
  const { space } = study.tuning;
  const densities = new Map<Grid, { near: ParzenDensity; far: ParzenDensity; odds: number }>();
  const densitiesOf = (grid: Grid) => {
    const [inGood, inBad] = [good, bad].map((candidates) =>
      candidates.map(({ params }) => params).filter((params) => liesIn(grid, params)),
    );
    return {
      near: new ParzenDensity(grid, inGood),
      far: new ParzenDensity(grid, inBad),
      odds: (inGood.length + 1) / (inBad.length + 1),
    };
  };
  const draws = Array.from({ length: DRAWS }, () => {
    const guide = good[random.nextInt(good.length + 1)];
    const grid = (guide && space.find((each) => liesIn(each, guide.params))) ?? space[random.nextInt(space.length)];
    const { near, far, odds } = densities.get(grid) ?? densitiesOf(grid);
    densities.set(grid, { near, far, odds });
    const params = near.draw(random);
    return { params, promise: (odds * near.at(params)) / far.at(params) };
  });
  for (const { params } of draws.sort((a, b) => b.promise - a.promise)) {
    const candidate = study.add(params);
    if (candidate) return candidate;
  }
  return addRandom(study, 1, random)[0];
}

/** The tree-structured Parzen estimator, a batch at a time. */
export function* tpe(study: Study, { numCandidates, numStartup, batchSize }: SearchOf<"tpe">): Rounds<void> {
  const random = new Random(study.seed);
  let batch = addRandom(study, Math.min(Math.max(numStartup, batchSize), numCandidates), random);
  while (batch.length > 0) {
    yield* study.score(batch);
    const order = study.ranked();
    const good = order.slice(0, Math.min(Math.ceil(GOOD_SHARE * order.length), MAX_GOOD));
    const bad = order.slice(good.length);
    batch = [];
    while (batch.length < batchSize && study.candidates.length < numCandidates) {
      // Those not yet scored count as bad, which spreads the batch out.
      const candidate = addPromising(study, good, [...bad, ...batch], random);
      if (!candidate) break;
      batch.push(candidate);
    }
  }
}
