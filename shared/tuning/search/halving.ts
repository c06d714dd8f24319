import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { flatten } from "../../pipeline/component.ts";
import { findParam } from "../candidate.ts";
import type { Rounds } from "../task.ts";
import type { Tuning } from "../tuning.ts";
import { type CandidateState, gains } from "./candidate-state.ts";
import type { SearchOf } from "./options.ts";
import { addAll, addRandom } from "./proposals.ts";
import { spaceSize } from "./space.ts";
import type { Study } from "./study.ts";

type Halving = SearchOf<"halving">;

const DEFAULT_DRAWS = 81;
const MIN_ROWS = 200;
const MIN_PARAM_RESOURCE = 5;

export function halvingCandidates({ space }: Tuning, { numCandidates }: Halving): number {
  const size = spaceSize(space);
  return Math.min(size, numCandidates ?? (size === Infinity ? DEFAULT_DRAWS : size));
}

/** How many candidates each round would hold if the resource could be cut without end. The last has at most `factor`. */
export function roundSizes(candidates: number, factor: number): number[] {
  const sizes = [candidates];
  for (let size = candidates; size > Math.max(factor, 2); sizes.push(size)) size = Math.ceil(size / factor);
  return sizes;
}

/** The value of a resource param in the last round. */
export function fullResource({ estimator, space }: Tuning, { resource, maxResource }: Halving): number {
  const field = "search.params.resource";
  const param = findParam(estimator, resource);
  if (param.spec.kind !== "integer") {
    throw new InputError(
      `${field}: ${quote(resource)} must be "rows" or a param that takes whole numbers, such as maxIter.`,
      { field },
    );
  }
  if (space.some((grid) => Object.hasOwn(grid, resource))) {
    throw new InputError(`${field}: halving sets ${resource} itself. Take it out of the grid, and use maxResource.`, {
      field,
    });
  }
  const owner = flatten(estimator).find(({ uid }) => uid === param.parent);
  return param.check(maxResource ?? owner?.getOrDefault(param)) as number;
}

/** Successive halving (Jamieson and Talwalkar, 2016): many candidates on a little of the resource, then the best few on all of it. */
export function* halving(study: Study, search: Halving): Rounds<void> {
  const { factor, resource } = search;
  const count = halvingCandidates(study.tuning, search);
  let running = count === spaceSize(study.tuning.space) ? addAll(study) : addRandom(study, count);

  const onRows = resource === "rows";
  const maxResource = onRows ? study.trainRows : fullResource(study.tuning, search);
  const minResource = search.minResource ?? (onRows ? MIN_ROWS : MIN_PARAM_RESOURCE);
  const sizes = roundSizes(running.length, factor);
  // Each round has `factor` times the resource of the one before, so only this many fit between the two limits.
  // With fewer rounds than `sizes` asks for, more than `factor` candidates reach the last.
  const possibleRounds = 1 + Math.max(0, Math.floor(Math.log(maxResource / minResource) / Math.log(factor) + 1e-9));
  const rounds = Math.min(sizes.length, possibleRounds);

  const hasScore = (candidate: CandidateState) => gains(candidate, study.largerIsBetter) !== undefined;
  for (let round = 0; round < rounds; round++) {
    const share = factor ** (round + 1 - rounds);
    const amount = Math.max(1, Math.round(maxResource * share));
    const score = (candidates: readonly CandidateState[]) => {
      if (!onRows)
        for (const candidate of candidates)
          candidate.params = study.activeParams({ ...candidate.params, [resource]: amount });
      return study.score(candidates, onRows && share < 1 ? share : undefined);
    };
    yield* score(running);
    if (round === rounds - 1) {
      // If every finalist has failed, the best of those that were given up take their place.
      while (running.length > 0 && !running.some(hasScore)) {
        running = study.ranked(study.candidates.filter((candidate) => candidate.stopped)).slice(0, running.length);
        for (const candidate of running) candidate.stopped = undefined;
        yield* score(running);
      }
      return;
    }

    const order = study.ranked(running).filter(hasScore);
    // If every fit failed, the cause may be the small resource, so they all get a larger one.
    if (order.length === 0) continue;
    for (const candidate of order.slice(sizes[round + 1]))
      candidate.stopped = `halved at ${onRows ? `${amount} rows` : `${resource} ${amount}`}`;
    running = order.slice(0, sizes[round + 1]).sort((a, b) => a.index - b.index);
  }
}
