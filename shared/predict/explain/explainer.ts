// Each of the user's columns' contribution to a row's prediction.

import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { forEachMember, layerInputOf, type Members, type SecondLayer } from "../../pipeline/members.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import { rowNumbersIn } from "../outputs.ts";
import type { ClassName, Explanation } from "../prediction.ts";
import { layerShares } from "./layer-shares.ts";
import { type ColumnShares, JOINT, LearnerExplainer, totalOf, weightedSum } from "./learner-explainer.ts";
import { type Traced, traceInputs, traceStage } from "./origins.ts";

/** What one of a blend's models makes of a row: the shares for each class that is needed. */
interface Term {
  readonly byClass: readonly ColumnShares[];
  readonly weight: number;
  readonly layerInput: number;
}

const NO_SHARES: ColumnShares = { base: 0, byColumn: new Map() };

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
    const isApproximate =
      Boolean(classes && this.blend?.secondLayer) ||
      [...this.learners.values()].some((learner) => learner.isApproximate || (!single && learner.scores.answerOf));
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

  /** From the members' shares of their probabilities or predictions, over those that answer the row. */
  private blendShares(
    blend: Members<Transformer>,
    input: Traced,
    classOf: (row: number) => number,
  ): Map<number, ColumnShares> {
    const { secondLayer } = blend;
    const terms = new Map<number, Term[]>();
    const start = { traced: { ...input, frame: input.frame.drop(...blend.hiddenCols) } as Traced };
    forEachMember<Transformer, { traced: Traced; learner?: LearnerExplainer }>(
      blend,
      start,
      (state, stage) => {
        const learner = state.learner ?? this.learners.get(stage);
        return { traced: learner ? state.traced : traceStage(state.traced, stage), learner };
      },
      ({ traced, learner }, member) => {
        const layerInput = layerInputOf(blend, member);
        for (const [at, row] of rowNumbersIn(traced.frame).entries()) {
          // A layer's answer for one class depends on the members' answers for all.
          const needed = secondLayer ? [...secondLayer.intercepts.keys()] : [classOf(row)];
          const ownClasses = needed.map((index) => member.slots.indexOf(index));
          const known = ownClasses.filter((own) => own >= 0);
          const shares = known.length > 0 ? learner?.answerShares(traced, at, known) : undefined;
          const byClass = ownClasses.map((own) => shares?.[known.indexOf(own)] ?? NO_SHARES);
          if (!byClass.some((each) => Number.isNaN(totalOf(each))))
            terms.set(row, [...(terms.get(row) ?? []), { byClass, weight: member.weight, layerInput }]);
        }
      },
    );
    return new Map(
      Array.from(terms, ([row, own]) => [
        row,
        secondLayer ? withLayer(secondLayer, own, classOf(row)) : weightedMean(own, 0),
      ]),
    );
  }
}

function weightedMean(terms: readonly Term[], at: number): ColumnShares {
  const total = sumOf(terms.map(({ weight }) => weight));
  return weightedSum(
    terms.map(({ byClass }) => byClass[at]),
    terms.map(({ weight }) => weight / total),
  );
}

function withLayer(layer: SecondLayer, terms: readonly Term[], classIndex: number): ColumnShares {
  const mean = weightedMean(terms, classIndex);
  const inputs = layer.weights.map((_, input) => terms.filter(({ layerInput }) => layerInput === input));
  if (inputs.some((own) => own.length === 0)) return mean;
  const byClass = layer.intercepts.map((_, index) => inputs.map((own) => weightedMean(own, index)));
  return weightedSum([mean, layerShares(layer, byClass, classIndex)], [1 - layer.share, layer.share]);
}
