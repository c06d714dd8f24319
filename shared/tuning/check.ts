// Everything that can be found wrong before a fit.

import { InputError, placed } from "../base/errors.ts";
import { quote } from "../base/wording.ts";
import type { Schema } from "../frame/schema.ts";
import { flatten } from "../pipeline/component.ts";
import { StageChoice } from "../pipeline/stage-choice.ts";
import { candidateOutputs } from "./blend/outputs.ts";
import { configure, findParam, ownerId } from "./candidate.ts";
import { checkValidation } from "./folds/splits.ts";
import { fullResource } from "./search/halving.ts";
import {
  type CandidateParams,
  type Domain,
  firstCandidate,
  type Grid,
  isIntegerRange,
  isLog,
  isRange,
  listSpace,
  type Range,
  type Space,
  spaceSize,
} from "./search/space.ts";
import { checkThresholdable } from "./threshold/apply.ts";
import type { Tuning } from "./tuning.ts";

/** In a grid of more candidates than this, each value is checked once, and not in every combination. */
const MAX_COMBINATIONS_CHECKED = 20_000;

const valuesToCheck = (domain: Domain) => (isRange(domain) ? [domain.min, domain.max] : domain);

/** The grid's first candidate, and that candidate with each other value in turn. */
function oneAtATime(grid: Grid): CandidateParams[] {
  const first = firstCandidate(grid);
  const others = Object.entries(grid).flatMap(([key, domain]) =>
    valuesToCheck(domain)
      .slice(1)
      .map((value) => ({ ...first, [key]: value })),
  );
  return [first, ...others];
}

export const candidatesToCheck = (space: Space): CandidateParams[] =>
  spaceSize(space) <= MAX_COMBINATIONS_CHECKED ? listSpace(space) : space.flatMap(oneAtATime);

function checkRange({ estimator, search }: Tuning, grid: Grid, key: string, range: Range): void {
  const field = `grid[${JSON.stringify(key)}]`;
  const wrong = (cause: string) => new InputError(`${field}: ${cause}`, { field });
  if (search.type === "grid")
    throw wrong('a grid search cannot list a range. Give a list of values, or set search.type to "random" or "tpe".');
  if (!(range.min < range.max)) throw wrong(`min (${range.min}) must be below max (${range.max}).`);
  if (isLog(range) && range.min <= 0) throw wrong(`a ${range.type} range must start above 0, not at ${range.min}.`);
  if (isIntegerRange(range) && ![range.min, range.max].every(Number.isInteger))
    throw wrong(`the ends of an ${range.type} range must be whole numbers.`);
  const { spec } = findParam(configure(estimator, firstCandidate(grid)), key);
  if (spec.kind === "integer" && !isIntegerRange(range))
    throw wrong(`it must be ${spec.expects}. Use an integer or logInteger range.`);
}

/** A key of a stage that none of its grids chooses would be dropped from every candidate, and so never be tried. */
function checkChosen({ estimator, space }: Tuning): void {
  for (const choice of flatten(estimator).filter((stage) => stage instanceof StageChoice)) {
    const choiceKey = `${choice.uid}.choice`;
    const mayRun = (grid: Grid, uid: string) =>
      `${choice.uid}.stages` in grid || valuesToCheck(grid[choiceKey] ?? [choice.selected.uid]).includes(uid);
    for (const stage of choice.children) {
      const ids = flatten(stage).map(({ uid }) => uid);
      const tried = new Set(space.filter((grid) => mayRun(grid, stage.uid)).flatMap(Object.keys));
      const key = space.flatMap(Object.keys).find((each) => ids.includes(ownerId(each)) && !tried.has(each));
      if (key === undefined) continue;
      const field = `grid[${JSON.stringify(key)}]`;
      throw new InputError(
        `${field}: this grid never chooses ${quote(stage.uid)}. List it under ${quote(choiceKey)} in the same grid, or remove the key.`,
        { field },
      );
    }
  }
}

function checkSimpler({ estimator, space, validation }: Tuning): void {
  for (const key of Object.keys(validation.simpler ?? {})) {
    try {
      if (!space.some((grid) => Object.hasOwn(grid, key))) findParam(estimator, key);
    } catch (error) {
      throw placed(error, "validation.params.simpler", "validation.params.simpler");
    }
  }
}

/** Makes the checks that need no data, and throws an InputError at the first that fails. */
export function checkTuning(tuning: Tuning): void {
  const { estimator, space, search, validation } = tuning;
  checkValidation(validation);
  if (spaceSize(space) === 0)
    throw new InputError("the grid has no candidates. Give each key at least one value.", { field: "grid" });
  for (const grid of space) {
    for (const [key, domain] of Object.entries(grid)) if (isRange(domain)) checkRange(tuning, grid, key, domain);
    for (const params of oneAtATime(grid)) {
      const candidate = configure(estimator, params);
      if (tuning.blend) candidateOutputs(tuning, candidate);
      if (tuning.threshold) checkThresholdable(tuning, candidate);
    }
  }
  checkChosen(tuning);
  checkSimpler(tuning);
  if (search.type === "halving" && search.resource !== "rows") fullResource(tuning, search);
  if (validation.selection === "oneStandardError" && validation.numFolds === undefined) {
    throw new InputError("the one-standard-error rule needs several folds. Use a CrossValidator.", {
      field: "validation.params.selection",
    });
  }
}

/** Runs the schema through every ParamMap's stages and through the evaluators. */
export function checkSchemas({ estimator, evaluator, metrics, space, validation }: Tuning, schema: Schema): void {
  for (const name of ["foldCol", "groupCol", "timeCol"] as const) {
    try {
      if (validation[name]) schema.require(validation[name]);
    } catch (error) {
      throw placed(error, name, `validation.params.${name}`);
    }
  }
  for (const params of candidatesToCheck(space)) {
    const output = configure(estimator, params).transformSchema(schema);
    for (const each of [evaluator, ...metrics.values()]) each.checkSchema(output);
  }
}
