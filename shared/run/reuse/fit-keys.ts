// Keys that name all that a task's result depends on, so that an equal task of another run can stand in for it.

import { canonicalJson, sha256 } from "../../base/json.ts";
import { VERSION } from "../../base/version.ts";
import { type Component, flatten } from "../../pipeline/component.ts";
import { Pipeline } from "../../pipeline/pipeline.ts";
import { valueKey } from "../../pipeline/value-key.ts";
import { hasCustomStage } from "../../stages/register.ts";
import { columnRoles, mentionedNames } from "../../tuning/columns.ts";
import type { CandidateParams } from "../../tuning/search/space.ts";
import type { Task } from "../../tuning/task.ts";
import { needsRowNumbers, type Tuning } from "../../tuning/tuning.ts";
import { stagesToRun } from "../../tuning/unused-stages.ts";
import { schemaOf } from "../inspect.ts";
import type { Plan } from "../records.ts";
import { rowsKey } from "../same-rows.ts";

const digestOf = (parts: unknown) => sha256(canonicalJson(parts)).slice(0, 32);

/** A stage's part of a key. A param set to its default equals one left unset, unless the stage can tell the two apart. */
function describe(outermost: Component): unknown {
  return flatten(outermost).map((component) => {
    const { type, params, earlyStopping } = component.declaration;
    // Releases whose networks had no `stopAt` param made the same fits as one that leaves it unset.
    const values = Object.entries(component.settings).filter(
      ([name, value]) =>
        !["stage", "stages"].includes(params[name].kind) && !(name === earlyStopping?.stopAt && value === undefined),
    );
    const chosen = component.paramValues().chosen.map(([name]) => name);
    const asked = hasCustomStage([component]) ? chosen : chosen.filter((name) => name === earlyStopping?.patience);
    return [component.uid, type, valueKey(values), asked.sort()];
  });
}

/** Equal for runs with the same rows, folds, scores and code, whatever their candidates. */
export function familyKey(tuning: Tuning, plan: Plan): string {
  const { numFolds, trainRatio, seed, foldCol, stratify, groupCol, timeCol, gap, trainScores } = tuning.validation;
  const { label, labelIsClass } = columnRoles(tuning, schemaOf(plan.data));
  return digestOf([
    [VERSION, plan.stagesHash],
    [rowsKey(plan), label, labelIsClass, plan.survey.classes, needsRowNumbers(tuning)],
    [numFolds, trainRatio, seed, foldCol, stratify, groupCol, timeCol, gap],
    [describe(tuning.evaluator), Array.from(tuning.metrics, ([name, each]) => [name, describe(each)]), trainScores],
  ]);
}

/** The stages that the candidate runs, and how the columns that they name were read. */
function candidateKey(tuning: Tuning, { data }: Plan, params: CandidateParams): string {
  const stages = stagesToRun(tuning, params);
  const names = mentionedNames({ ...tuning, estimator: new Pipeline({ stages }), space: [] });
  const columns = data.layouts
    .filter(({ name }) => names?.includes(name) ?? true)
    .map(({ name, type, size, metadata }) => [name, type, size, metadata, data.readings?.[name]]);
  return digestOf([stages.map(describe), columns]);
}

/** A key for each task, which tells it from the other tasks of runs with the same `familyKey`. */
export function fitKeys(tuning: Tuning, plan: Plan, tasks: readonly Task[]): string[] {
  const candidates = new Map<CandidateParams, string>();
  return tasks.map(({ candidate: _, optional: __, params, ...rows }) => {
    if (!candidates.has(params)) candidates.set(params, candidateKey(tuning, plan, params));
    return digestOf([candidates.get(params), rows, rows.outer !== undefined && tuning.validation.outerFolds]);
  });
}
