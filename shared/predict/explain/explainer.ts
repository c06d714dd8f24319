// Each of the user's columns' contribution to a row's prediction.

import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { forEachMember, type Members } from "../../pipeline/members.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import { rowNumbersIn } from "../outputs.ts";
import type { ClassName, Explanation } from "../prediction.ts";
import { type ColumnShares, JOINT, LearnerExplainer } from "./learner-explainer.ts";
import { type Traced, traceInputs, traceStage } from "./origins.ts";

const lastLearnerIn = (stages: readonly Transformer[]) =>
  stages.findLastIndex((stage) => stage.hasParam("predictionCol"));

/** Every input has an entry, but for those that only have a share in a joint one. */
function inOrderOf(inputs: readonly string[], byColumn: ColumnShares["byColumn"]): Record<string, number> {
  const mixed = new Set([...byColumn.keys()].flatMap((name) => name.split(JOINT)));
  const own = inputs.filter((name) => byColumn.has(name) || !mixed.has(name));
  return Object.fromEntries([...own.map((name) => [name, 0] as const), ...byColumn]);
}

export class Explainer {
  private readonly before: readonly Transformer[];
  private readonly last: Transformer;
  private readonly blend: Members<Transformer> | undefined;
  /** The last stage's, or those of a blend's members. */
  private readonly learners = new Map<Transformer, LearnerExplainer>();

  /** Throws if the model has no explanations. */
  constructor(
    stages: readonly Transformer[],
    private readonly inputs: readonly string[],
    private readonly classes: readonly ClassName[] | undefined,
  ) {
    const at = lastLearnerIn(stages);
    [this.before, this.last] = [stages.slice(0, at), stages[at]];
    this.blend = this.last.blendedMembers?.();
    if (!this.blend) {
      this.learners.set(this.last, new LearnerExplainer(this.last));
      return;
    }
    const { members, stages: shared } = this.blend;
    for (const { path, column } of members) {
      const own = path.map((place) => shared[place]);
      const learner = own[lastLearnerIn(own)];
      if (!classes && textSetting(learner, "predictionCol") !== column)
        throw new InputError(
          `a stage changes what ${learner} predicts, so the blend cannot be explained. Predict without explain.`,
        );
      this.learners.set(learner, new LearnerExplainer(learner));
    }
  }

  /** `frame` has row numbers, and only rows that the model answers. `predictedClassOf` gives a row's as an index. */
  explain(frame: DataFrame, predictedClassOf: (row: number) => number): Map<number, Explanation> {
    const { classes, last } = this;
    const classOf = (row: number) => (!classes ? 0 : classes.length === 2 ? 1 : predictedClassOf(row));
    const traced = this.before.reduce(traceStage, traceInputs(frame, this.inputs));
    const single = this.learners.get(last);
    const byRow = single
      ? new Map(
          Array.from(rowNumbersIn(traced.frame), (row, at) => [row, single.scoreShares(traced, at, classOf(row))]),
        )
      : this.blendShares(this.blend as Members<Transformer>, traced, classOf);
    const scale = single?.scores.scale ?? (classes ? "probability" : "prediction");
    const isApproximate = [...this.learners.values()].some(
      (learner) => learner.isApproximate || (!single && learner.scores.answerOf),
    );
    const listed = frame.schema.require(this.inputs[0]) === "vector" && this.inputs.length === 1 ? [] : this.inputs;
    const explanationOf = (row: number, { base, byColumn }: ColumnShares): Explanation => ({
      contributions: inOrderOf(listed, byColumn),
      baseValue: base,
      explained: {
        scale,
        ...(classes && { class: classes[classOf(row)] }),
        ...(isApproximate && { approximate: true }),
      },
    });
    return new Map(Array.from(byRow, ([row, shares]) => [row, explanationOf(row, shares)]));
  }

  /** The weighted mean of the members' shares of their probabilities or predictions, over those that answer the row. */
  private blendShares(
    blend: Members<Transformer>,
    input: Traced,
    classOf: (row: number) => number,
  ): Map<number, ColumnShares> {
    const terms = new Map<number, (ColumnShares & { weight: number })[]>();
    const start = { traced: { ...input, frame: input.frame.drop(...blend.hiddenCols) } as Traced };
    forEachMember<Transformer, { traced: Traced; learner?: LearnerExplainer }>(
      blend,
      start,
      (state, stage) => {
        const learner = state.learner ?? this.learners.get(stage);
        return { traced: learner ? state.traced : traceStage(state.traced, stage), learner };
      },
      ({ traced, learner }, { weight, slots }) => {
        for (const [at, row] of rowNumbersIn(traced.frame).entries()) {
          const ownClass = slots.indexOf(classOf(row));
          const shares =
            learner && ownClass >= 0 ? learner.answerShares(traced, at, ownClass) : { base: 0, byColumn: new Map() };
          if (!Number.isNaN(shares.base + sumOf([...shares.byColumn.values()])))
            terms.set(row, [...(terms.get(row) ?? []), { ...shares, weight }]);
        }
      },
    );
    return new Map(Array.from(terms, ([row, members]) => [row, weightedMean(members)]));
  }
}

function weightedMean(terms: readonly (ColumnShares & { weight: number })[]): ColumnShares {
  const total = sumOf(terms.map(({ weight }) => weight));
  const means = new Map<string, number>();
  for (const { byColumn, weight } of terms)
    for (const [name, share] of byColumn) means.set(name, (means.get(name) ?? 0) + (weight / total) * share);
  return { base: sumOf(terms.map(({ base, weight }) => (weight / total) * base)), byColumn: means };
}
