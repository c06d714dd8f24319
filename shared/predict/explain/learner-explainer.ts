import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import type { AdditiveScores } from "../../pipeline/additive-scores.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import type { Origin, Traced } from "./origins.ts";
import { type ShareOut, type SlotGroups, sharesOf } from "./shares.ts";

/** A value is `base` plus the sum of `byColumn`. */
export interface ColumnShares {
  readonly base: number;
  readonly byColumn: ReadonlyMap<string, number>;
}

/** With more columns than this, those whose share is 0 are left out. */
export const MAX_LISTED_COLUMNS = 1000;
/** In how many steps a gradient is averaged along a line. */
const PATH_STEPS = 16;
/** The shortest distance over which a derivative is estimated, as rounding would swamp a shorter one. */
const MIN_DISTANCE = 1e-7;

/** Slots that a stage has mixed from several columns go by all their names, joined by this. */
export const JOINT = " + ";

const namesOf = (origin: Origin) => origin.map((source) => source.join(JOINT));

function addShare(byColumn: Map<string, number>, names: readonly string[], share: number): void {
  for (const name of names) byColumn.set(name, (byColumn.get(name) ?? 0) + share / names.length);
}

/** The mean gradient of `answerOf` along the line from `start` to `end`. Its dot product with that line is the change in `answerOf`. */
function meanGradient(answerOf: (scores: readonly number[]) => number, start: number[], end: number[]): number[] {
  const point = [...start];
  const gradient = start.map(() => 0);
  for (let step = 0; step < PATH_STEPS; step++) {
    for (const at of start.keys()) {
      const distance = end[at] - start[at];
      const probe = Math.abs(distance) < MIN_DISTANCE ? MIN_DISTANCE : distance;
      gradient[at] += (answerOf(point.with(at, point[at] + probe / PATH_STEPS)) - answerOf(point)) / probe;
      point[at] += distance / PATH_STEPS;
    }
  }
  return gradient;
}

export const totalOf = ({ base, byColumn }: ColumnShares): number => base + sumOf([...byColumn.values()]);

export function weightedSum(terms: readonly ColumnShares[], weights: readonly number[]): ColumnShares {
  const byColumn = new Map<string, number>();
  for (const [at, term] of terms.entries())
    for (const [name, share] of term.byColumn) byColumn.set(name, (byColumn.get(name) ?? 0) + weights[at] * share);
  return { base: sumOf(terms.map(({ base }, at) => weights[at] * base)), byColumn };
}

/** The shares of `answerOf`, given those of the scores that it takes. */
export function sharesThrough(
  answerOf: (scores: readonly number[]) => number,
  scores: readonly ColumnShares[],
): ColumnShares {
  const start = scores.map(({ base }) => base);
  const gradient = meanGradient(answerOf, start, scores.map(totalOf));
  return { base: answerOf(start), byColumn: weightedSum(scores, gradient).byColumn };
}

/** Shares out one learner's scores among the user's columns. */
export class LearnerExplainer {
  readonly scores: AdditiveScores;
  readonly isApproximate: boolean;
  /** By class, each made when it is first needed. */
  private readonly shareOuts: ShareOut[] = [];
  private groups: (SlotGroups & { readonly names: readonly (readonly string[])[] }) | undefined;

  constructor(private readonly learner: Transformer) {
    const scores = learner.additiveScores?.();
    if (!scores)
      throw new InputError(
        `${learner} has no explanations: only classifiers and regressors of a features vector do. Predict without explain.`,
      );
    this.scores = scores;
    this.isApproximate = scores.formOf(0).kind === "blackBox";
  }

  private shareOutOf(classIndex: number): ShareOut {
    this.shareOuts[classIndex] ??= sharesOf(this.scores.formOf(classIndex));
    return this.shareOuts[classIndex];
  }

  /** On the learner's own scale, for the row at `at` of its input. */
  scoreShares(input: Traced, at: number, classIndex: number): ColumnShares {
    const featuresCol = textSetting(this.learner, "featuresCol") ?? "";
    this.groups ??= groupsOf(input.originsOf(featuresCol).map(namesOf));
    const { base, byGroup } = this.shareOutOf(classIndex)(input.frame.vectors(featuresCol), at, this.groups);
    const byColumn = new Map<string, number>();
    for (let group = 0; group < byGroup.length; group++)
      if (byGroup[group] !== 0 || byGroup.length <= MAX_LISTED_COLUMNS)
        addShare(byColumn, this.groups.names[group], byGroup[group]);
    const offsetCol = textSetting(this.learner, "offsetCol");
    if (offsetCol)
      addShare(byColumn, namesOf(input.originsOf(offsetCol)[0]), input.frame.numbers(offsetCol).values[at]);
    return { base, byColumn };
  }

  /** Shares of each class's probability or of the predicted number, which is the scale that a blend's members have in common. */
  answerShares(input: Traced, at: number, classIndices: readonly number[]): ColumnShares[] {
    const { answerOf, numScores = 1 } = this.scores;
    if (!answerOf) return classIndices.map((classIndex) => this.scoreShares(input, at, classIndex));
    const all = Array.from({ length: numScores }, (_, score) => this.scoreShares(input, at, score));
    return classIndices.map((classIndex) => sharesThrough((scores) => answerOf(scores, classIndex), all));
  }
}

/** Slots with the same sources make one group. */
function groupsOf(slotNames: readonly (readonly string[])[]) {
  const groups = new Map<string, number>();
  const names: (readonly string[])[] = [];
  const groupOf = Int32Array.from(slotNames, (sources) => {
    const key = sources.join("\0");
    if (!groups.has(key)) groups.set(key, names.push(sources) - 1);
    return groups.get(key) as number;
  });
  return { groupOf, numGroups: names.length, names };
}
