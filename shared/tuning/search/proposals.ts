import { Random } from "../../base/random.ts";
import type { CandidateState } from "./candidate-state.ts";
import { drawFrom, listSpace, spaceSize } from "./space.ts";
import type { Study } from "./study.ts";

const DRAWS_PER_CANDIDATE = 50;
const WORTH_LISTING = 10_000;

export const addAll = (study: Study): CandidateState[] =>
  listSpace(study.tuning.space).flatMap((params) => study.add(params, { keepRepeats: true }) ?? []);

/** Up to `count` new candidates, drawn without replacement. Fewer if the space runs out. */
export function addRandom(study: Study, count: number, random = new Random(study.seed)): CandidateState[] {
  const { space } = study.tuning;
  const listed = spaceSize(space) <= WORTH_LISTING ? random.shuffle(listSpace(space)) : undefined;
  const added: CandidateState[] = [];
  for (let draw = 0; added.length < count && draw < (listed?.length ?? count * DRAWS_PER_CANDIDATE); draw++) {
    const candidate = study.add(listed?.[draw] ?? drawFrom(space[random.nextInt(space.length)], random));
    if (candidate) added.push(candidate);
  }
  return added;
}
