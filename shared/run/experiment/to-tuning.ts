import "../../stages/register.ts";
import { placed } from "../../base/errors.ts";
import { Evaluator } from "../../evaluation/evaluator.ts";
import { Component } from "../../pipeline/component.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { Pipeline } from "../../pipeline/pipeline.ts";
import { PipelineStage } from "../../pipeline/stage.ts";
import { fromSpec } from "../../pipeline/stage-spec.ts";
import { blendOf } from "../../tuning/blend/options.ts";
import { resolveMetrics } from "../../tuning/metrics.ts";
import { parseSearch } from "../../tuning/search/options.ts";
import type { Domain } from "../../tuning/search/space.ts";
import {
  crossValidationParams,
  executionParams,
  trainValidationParams,
  type ValidationSettings,
} from "../../tuning/settings.ts";
import type { Tuning } from "../../tuning/tuning.ts";
import type { Experiment } from "./schema.ts";

/** The id of an experiment's outer Pipeline, chosen so as not to clash with the id of a user's stage. */
const PIPELINE_ID = "fanfold_pipeline";

export const VALIDATION_PARAMS = {
  CrossValidator: { ...crossValidationParams, ...executionParams },
  TrainValidationSplit: { ...trainValidationParams, ...executionParams },
};

function validationOf({ type, params = {} }: Experiment["validation"]): ValidationSettings {
  class Validation extends declareStage(Component, {
    type,
    summary: "",
    params: VALIDATION_PARAMS[type] as typeof executionParams,
  }) {}
  const validation: Component = new Validation({ uid: "validation" });
  for (const [name, value] of Object.entries(params)) {
    try {
      validation.set(validation.getParam(name), value);
    } catch (error) {
      throw placed(error, `validation.params.${name}`, `validation.params.${name}`);
    }
  }
  return validation.settings as ValidationSettings;
}

/** Builds the stages. Throws, naming the field, at an unknown type or param or at a value that is not allowed. */
export function tuningOf(experiment: Experiment): Tuning {
  const stages = experiment.pipeline.map((spec, at) =>
    fromSpec(spec, PipelineStage, `pipeline[${at}]`, `${spec.type}_${at}`),
  );
  const evaluator = fromSpec(experiment.evaluator, Evaluator, "evaluator", "evaluator");
  const metrics = (experiment.metrics ?? []).map((metric, at) =>
    typeof metric === "string" ? metric : fromSpec(metric, Evaluator, `metrics[${at}]`, `metric_${at}`),
  );
  const space = [experiment.grid].flat().map((grid) => {
    const domains = Object.entries(grid).map(([key, domain]): [string, Domain] => [
      key,
      Array.isArray(domain) || domain.type !== "choice" ? domain : domain.values,
    ]);
    return Object.fromEntries(domains);
  });
  const validation = validationOf(experiment.validation);
  return {
    estimator: new Pipeline({ uid: PIPELINE_ID, stages }),
    evaluator,
    metrics: resolveMetrics(metrics, evaluator),
    space,
    search: parseSearch(experiment.search),
    validation,
    blend: blendOf(experiment.blend, validation),
    threshold: experiment.threshold,
    columnImportance: experiment.columnImportance ?? true,
    maxSeconds: experiment.limits?.maxSeconds,
  };
}
