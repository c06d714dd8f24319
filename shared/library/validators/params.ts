import { isRecord } from "../../base/json.ts";
import { Evaluator } from "../../evaluation/evaluator.ts";
import { ParamMap } from "../../params/param-map.ts";
import { param } from "../../params/spec.ts";
import { stageParam } from "../../pipeline/declare.ts";
import { Estimator } from "../../pipeline/stage.ts";
import type { Limits } from "../../run/host.ts";
import { type BlendOptions, blendOptionsSchema } from "../../tuning/blend/options-schema.ts";
import { parseSearch, type SearchOptions } from "../../tuning/search/options.ts";
import type { Grid } from "../../tuning/search/space.ts";
import { executionParams } from "../../tuning/settings.ts";
import { THRESHOLD_RULES, type ThresholdRule, thresholdRuleSchema } from "../../tuning/threshold/rule.ts";

const ours = { fanfoldOnly: true } as const;

const checked = <T>(kind: "json" | "object", expects: string, holds: (value: unknown) => unknown) =>
  ({ kind, expects, jsonSchema: {}, parse: (value: unknown) => (holds(value) ? (value as T) : undefined) }) as const;

const isListOf = (holds: (item: unknown) => boolean) => (value: unknown) => Array.isArray(value) && value.every(holds);

/** What a validator and its model both have, besides the settings of their folds. */
export const tunedParams = {
  estimator: stageParam("The estimator or Pipeline to tune.", Estimator, "an estimator"),
  evaluator: stageParam("The score that selects the winner.", Evaluator, "an evaluator"),
  estimatorParamMaps: param.custom(
    "The candidates, as ParamGridBuilder.build gives them.",
    checked<readonly ParamMap[]>(
      "object",
      "a list of ParamMaps",
      isListOf((item) => item instanceof ParamMap),
    ),
  ),
};

export const validatorParams = {
  ...tunedParams,
  ...executionParams,
  paramSpace: param.custom(
    "In place of estimatorParamMaps: what ParamGridBuilder.buildSpace gives, or a list of those.",
    checked<Grid | readonly Grid[]>("json", "a space from buildSpace, or a list of them", (value) =>
      [value]
        .flat()
        .every((grid) => isRecord(grid) && Object.values(grid).every((domain) => typeof domain === "object" && domain)),
    ),
    ours,
  ),
  search: param.custom(
    "How candidates are chosen, as in an experiment. Without it, all are tried.",
    checked<SearchOptions>("json", "{type, params}", (value) => isRecord(value) && parseSearch(value as SearchOptions)),
    ours,
  ),
  metrics: param.custom(
    "Further scores from the same fits: metric names, or evaluators.",
    checked<readonly (string | Evaluator)[]>(
      "object",
      "a list of metric names and evaluators",
      isListOf((item) => typeof item === "string" || item instanceof Evaluator),
    ),
    ours,
  ),
  blend: param.custom(
    "As in an experiment: bestModel is then a weighted mean of the candidates.",
    checked<BlendOptions>(
      "json",
      "true, false or {members, steps, maxMembers, maxMegabytes, secondLayer}",
      (value) => blendOptionsSchema.safeParse(value).success,
    ),
    ours,
  ),
  threshold: param.custom(
    "As in an experiment: chooses the threshold of a model of two classes, and sets it on bestModel.",
    checked<ThresholdRule>("json", THRESHOLD_RULES, (value) => thresholdRuleSchema.safeParse(value).success),
    ours,
  ),
  columnImportance: param.boolean(
    "Whether the report says how much each column matters. Without a blend, that takes one more fit.",
    { ...ours, default: false },
  ),
  stack: param.string("The name of a deployed stack. With it, `fit` uploads the data and runs on Lambda.", ours),
  limits: param.custom(
    "As in an experiment. All but maxSeconds apply only with `stack`.",
    checked<Partial<Limits> & { readonly maxSeconds?: number }>(
      "json",
      "{maxFits, maxCostUsd, maxConcurrency, maxSeconds}, with maxSeconds above 0",
      (value) =>
        isRecord(value) &&
        (value.maxSeconds === undefined || (typeof value.maxSeconds === "number" && value.maxSeconds > 0)),
    ),
    ours,
  ),
};
