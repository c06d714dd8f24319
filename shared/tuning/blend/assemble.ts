// From a blend's plan to one model.

import type { FitContext } from "../../base/fit-context.ts";
import { readClasses } from "../../frame/classes.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { BlendMember } from "../../pipeline/members.ts";
import { Pipeline, PipelineModel } from "../../pipeline/pipeline.ts";
import { Estimator, type Model, type PipelineStage, type Transformer } from "../../pipeline/stage.ts";
import { BlendModel } from "../../stages/blend/blend-model.ts";
import { configure, signatureOf } from "../candidate.ts";
import type { TaskAddress } from "../task.ts";
import type { Tuning } from "../tuning.ts";
import { stagesBehind } from "../unused-stages.ts";
import { layerForClasses } from "./layer-learner.ts";
import { MemberRefit } from "./member-refit.ts";
import { type CandidateOutputs, candidateOutputs, classNamesIn } from "./outputs.ts";
import type { StageLoaders } from "./stage-loaders.ts";
import { leadingStages } from "./surrounding-stages.ts";
import type { BlendPlan } from "./weigh.ts";

const BLEND_ID = "fanfold_blend";

/** The stages that a task fitted, each loaded only if it is asked for. */
export type ReadFoldModel = (address: TaskAddress) => Promise<StageLoaders>;

/** A member's stages by id, fitted on all rows ahead of time, each with the warnings of its fit. Undefined if that was not done. */
export type ReadRefitted = (
  candidate: number,
) => Promise<Readonly<Record<string, { load(): Promise<Transformer>; warnings: readonly string[] }>> | undefined>;

/** A blend's fitted stages. Members share a stage if its params, its training rows and the stages that it depends on are the same. */
class SharedStages {
  readonly stages: Transformer[] = [];
  private readonly places = new Map<string, number>();

  /**
   * The places of a model's stages in this list, to which it adds those that are new. `rows` names the training rows,
   * such as "fold 2". `obtain` fits or loads a new stage, given the fitted stages before it.
   */
  async pathOf(
    stages: readonly PipelineStage[],
    rows: string,
    obtain: (at: number, before: readonly Transformer[]) => Promise<Transformer>,
  ) {
    const path: number[] = [];
    for (const [at, stage] of stages.entries()) {
      const behind = stagesBehind(stage, stages.slice(0, at)).map((earlier) => path[stages.indexOf(earlier)]);
      const key = [behind, stage instanceof Estimator && rows, signatureOf(stage)].join();
      if (!this.places.has(key)) {
        const before = path.map((place) => this.stages[place]);
        const fitted = stage instanceof Estimator ? await obtain(at, before) : (stage as Transformer);
        this.places.set(key, this.stages.push(fitted) - 1);
      }
      path.push(this.places.get(key) as number);
    }
    return path;
  }
}

/** The model of a tuning with a blend. `data` is all the rows. */
export async function assembleBlend(
  tuning: Tuning,
  { best, members, secondLayer }: BlendPlan,
  data: DataFrame,
  context: FitContext,
  readFoldModel: ReadFoldModel,
  readRefitted?: ReadRefitted,
): Promise<PipelineModel> {
  const outputsOf = ({ params }: BlendPlan["best"]) => candidateOutputs(tuning, configure(tuning.estimator, params));
  const lead = outputsOf(best);
  const leading = await new Pipeline({ stages: leadingStages(tuning, lead, data.schema) }).fitWithin(data, context);
  const labelled = leading.transform(data);
  const { labelCol } = lead.columns;
  const classes = tuning.evaluator.declaration.problem === "regression" ? undefined : readClasses(labelled, labelCol);
  const names = classes?.labels ?? labelled.column(labelCol).metadata?.labels;
  const classNames = Array.from({ length: classes?.numClasses ?? 0 }, (_, index) => String(names?.[index] ?? index));

  const shared = new SharedStages();
  const models: BlendMember[] = [];
  const addModel = (outputs: CandidateOutputs, path: number[], weight: number) => {
    const empty = () => path.reduce((rows, at) => shared.stages[at].transform(rows), data.limit(0));
    const slots = classes ? classNamesIn(empty(), outputs).map((name) => classNames.indexOf(name)) : [0];
    models.push({ ...outputs.source, path, weight, slots });
  };
  for (const member of members) {
    const outputs = outputsOf(member);
    if (tuning.blend?.members === "refit") {
      const refitting = new MemberRefit(data);
      const refitted = await readRefitted?.(member.candidate);
      const refit = (at: number, before: readonly Transformer[]) => {
        if (refitted) {
          const { warnings, load } = refitted[outputs.stages[at].uid];
          for (const warning of warnings) context.warn(warning);
          return load();
        }
        return refitting.fit(outputs.stages[at] as Estimator, before, context.within(`candidate ${member.candidate}`));
      };
      addModel(outputs, await shared.pathOf(outputs.stages, "all", refit), member.weight);
      continue;
    }
    for (const [fold, address] of member.results.entries()) {
      let fitted: ReturnType<ReadFoldModel> | undefined;
      const path = await shared.pathOf(outputs.stages, `fold ${fold}`, async (at) => {
        fitted ??= readFoldModel(address);
        return (await fitted)[outputs.stages[at].uid]();
      });
      addModel(outputs, path, member.weight / member.results.length);
    }
  }

  const parts = {
    stages: shared.stages,
    members: models,
    numClasses: classNames.length,
    classLabels: classes?.labels,
    hiddenCols: labelled.columns.filter((name) => !data.schema.has(name)),
    secondLayer: secondLayer && layerForClasses(secondLayer, classNames),
  };
  const blend = new BlendModel(parts, { ...lead.columns, uid: BLEND_ID });
  return new PipelineModel([...leading.stages, blend, ...lead.trailing]).adopt(tuning.estimator.uid, []);
}

/** One fold's models from a blend of all folds' models, as `assembleBlend` made it. */
export function foldOfBlend(model: Model, fold: number, numFolds: number): PipelineModel {
  const narrowed = (stage: Transformer) => {
    if (!(stage instanceof BlendModel)) return stage;
    const members = stage.parts.members.filter((_, at) => at % numFolds === fold);
    return new BlendModel({ ...stage.parts, members }, stage.settings);
  };
  return new PipelineModel((model as PipelineModel).stages.map(narrowed));
}
