// From a candidate's params to the stages that it runs.
import { InputError, placed } from "../base/errors.ts";
import { canonicalJson } from "../base/json.ts";
import { alternatives, quote } from "../base/wording.ts";
import type { Param } from "../params/param.ts";
import type { ParamSpec } from "../params/spec.ts";
import { Component, flatten } from "../pipeline/component.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import type { Estimator } from "../pipeline/stage.ts";
import { StageChoice } from "../pipeline/stage-choice.ts";
import { valueFromJson } from "../pipeline/stage-spec.ts";
import { describeComponent } from "../pipeline/value-key.ts";
import { type CandidateParams, firstCandidate, isRange, type Space } from "./search/space.ts";

export const ownerId = (key: string): string => key.slice(0, Math.max(key.lastIndexOf("."), 0));
const paramName = (key: string): string => key.slice(key.lastIndexOf(".") + 1);

const holdsStages = ({ kind }: ParamSpec) => kind === "stage" || kind === "stages";
const isStageValue = (value: unknown) => [value].flat().some((item) => typeof item === "object");

function resolve(components: readonly Component[], key: string): { owner: Component; param: Param } {
  const owner = components.find(({ uid }) => uid === ownerId(key));
  if (owner) return { owner, param: owner.getParam(paramName(key)) };
  const ids = components.filter((component, at) => at > 0 || !(component instanceof Pipeline)).map(({ uid }) => uid);
  throw new InputError(
    `${quote(key)} names no stage. Write it as "id.param". ${alternatives(ownerId(key), ids, "stage ids")}`,
  );
}

/** The Param that a key such as `lr.regParam` names. */
export const findParam = (root: Component, key: string): Param => resolve(flatten(root), key).param;

/** A copy of the estimator with the candidate's values. */
export function configure(estimator: Estimator, params: CandidateParams): Estimator {
  const configured = estimator.copy();
  // Stages go in first, as the other keys may name them.
  const entries = Object.entries(params).sort(([, a], [, b]) => Number(isStageValue(b)) - Number(isStageValue(a)));
  for (const [key, given] of entries) {
    const field = `grid[${JSON.stringify(key)}]`;
    try {
      const { owner, param } = resolve(flatten(configured), key);
      const copyOf = (item: unknown): unknown => (Array.isArray(item) ? item.map(copyOf) : (item as Component).copy());
      const isBuilt = holdsStages(param.spec) && [given].flat().every((item) => item instanceof Component);
      owner.set(param, isBuilt ? copyOf(given) : valueFromJson(given, param.spec, field, `${owner.uid}_${param.name}`));
    } catch (error) {
      throw placed(error, "grid", field);
    }
  }
  return configured;
}

/** Every stage that a candidate may run: the estimator's own, and those that the grid puts in or connects otherwise. */
export function possibleStages({ estimator, space }: { estimator: Estimator; space: Space }): Component[] {
  const variants = space.flatMap((grid) =>
    Object.entries(grid).flatMap(([key, domain]) =>
      (isRange(domain) ? [] : domain)
        .filter((value) => isStageValue(value) || key.endsWith("Col"))
        .map((value) => configure(estimator, { ...firstCandidate(grid), [key]: value })),
    ),
  );
  return [estimator, ...variants].flatMap(flatten);
}

/** Makes a function that drops the params of stages that a candidate's choices leave out. */
export function activeParamsOf(estimator: Estimator): (params: CandidateParams) => CandidateParams {
  if (!flatten(estimator).some((component) => component instanceof StageChoice)) return (params) => params;
  const active = (component: Component): string[] => [
    component.uid,
    ...(component instanceof StageChoice ? [component.selected] : component.children).flatMap(active),
  ];
  return (params) => {
    const ids = active(configure(estimator, params));
    return Object.fromEntries(Object.entries(params).filter(([key]) => ids.includes(ownerId(key))));
  };
}

/** Equal for two configurations of a stage if, and only if, they do the same. `sharing` params can be left out of it. */
export function signatureOf(stage: Component, { ignoreSharing = false } = {}): string {
  const describe = (component: Component) => {
    const isShared = ignoreSharing && (component === stage || stage.declaration.narrowsChildren);
    return describeComponent(component, ({ sharing }) => !(isShared && sharing));
  };
  return canonicalJson(flatten(stage).map(describe));
}
