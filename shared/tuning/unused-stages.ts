// Finds the feature stages whose output nothing reads. The saved columns of a blend do not include them, so they need not run.
import { type Component, flatten } from "../pipeline/component.ts";
import { leafStages } from "../pipeline/leaf-stages.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { Estimator, type PipelineStage } from "../pipeline/stage.ts";
import { StageChoice } from "../pipeline/stage-choice.ts";
import { columnsUsedAs, textSetting } from "../pipeline/wiring.ts";
import { hasCustomStage } from "../stages/register.ts";
import { configure } from "./candidate.ts";
import { stringsIn } from "./columns.ts";
import type { CandidateParams } from "./search/space.ts";
import type { Tuning } from "./tuning.ts";

const onlyAddsColumn = (stage: PipelineStage) =>
  stage.declaration.onlyAddsColumn && textSetting(stage, "handleInvalid") !== "skip";

/** Walks a pipeline from its end, and gathers the names that may be read. */
class Readers {
  private readonly names = new Set<string>();
  private readsAny = false;

  constructor(readers: readonly Component[]) {
    for (const reader of readers) this.add(reader);
  }

  add(reader: Component): void {
    const parts = flatten(reader);
    this.readsAny ||= hasCustomStage([reader]) || parts.some(({ declaration }) => declaration.readsAnyColumn);
    for (const name of stringsIn(parts)) this.names.add(name);
  }

  /** Whether the stage before the readers must run. If so, it joins them. */
  need(stage: PipelineStage): boolean {
    const isNeeded =
      this.readsAny || !onlyAddsColumn(stage) || columnsUsedAs(stage, "output").some((name) => this.names.has(name));
    if (isNeeded) this.add(stage);
    return isNeeded;
  }
}

/** Those of the stages `before` it that can change what `stage` learns or makes. */
export function stagesBehind(stage: PipelineStage, before: readonly PipelineStage[]): PipelineStage[] {
  const readers = new Readers([stage]);
  return before
    .toReversed()
    .filter((earlier) => readers.need(earlier))
    .reverse();
}

/** In a tuning with a blend, the candidate less the unused stages ahead of its learner. Otherwise the candidate itself. */
export function withoutUnusedStages({ blend, evaluator, metrics }: Tuning, candidate: Estimator): Estimator {
  if (!blend) return candidate;
  const readers = new Readers([evaluator, ...metrics.values()]);
  let isAheadOfLearner = false;
  const prune = (stage: PipelineStage): PipelineStage | undefined => {
    const { uid } = stage;
    if (stage instanceof Pipeline) {
      const stages = stage.getStages().toReversed().map(prune).reverse();
      if (stages.every((each, at) => each === stage.getStages()[at])) return stage;
      return new Pipeline({ uid, stages: stages.filter((each) => each !== undefined) });
    }
    if (stage instanceof StageChoice) {
      const selected = prune(stage.selected);
      return selected === stage.selected ? stage : selected && new StageChoice({ uid, stages: [selected] });
    }
    if (isAheadOfLearner) return readers.need(stage) ? stage : undefined;
    isAheadOfLearner = stage instanceof Estimator;
    readers.add(stage);
    return stage;
  };
  return prune(candidate) as Estimator;
}

/** The stages that a candidate runs, in order. */
export const stagesToRun = (tuning: Tuning, params: CandidateParams): PipelineStage[] =>
  leafStages(withoutUnusedStages(tuning, configure(tuning.estimator, params)));
