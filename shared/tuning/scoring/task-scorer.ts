import { messageOf, StoreError } from "../../base/errors.ts";
import { FitPaused } from "../../base/fit-context.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import { outputColumnsOf } from "../../predict/outputs.ts";
import { type FoldPredictions, foldPredictionsOf, isBlendable } from "../blend/fold-predictions.ts";
import type { Task, TaskResult } from "../task.ts";
import { metricNameOf, type Tuning } from "../tuning.ts";
import { stagesToRun } from "../unused-stages.ts";
import { scoreConstant } from "./baseline.ts";
import { indexedClasses } from "./class-order.ts";
import { diagnose } from "./diagnostics.ts";
import type { FittedFold, FoldFitter, Pausing } from "./fold-fitter.ts";
import { predictionsIn } from "./out-of-fold.ts";
import { nanPredictions, positiveClasses, rowsScored } from "./score-basis.ts";

export const finiteOrNull = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? value : null;

/** A fault of the machine, not of the candidate: another attempt may succeed, so it is never a result. */
export const isOutOfMemory = (error: unknown): boolean =>
  error instanceof RangeError &&
  /allocation failed|out of memory|could not allocate|unable to grow/i.test(error.message);

/** Gives undefined if `compute` fails. It is for optional figures, whose failure must not cost a candidate its score. */
export function unlessItFails<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (isOutOfMemory(error)) throw error;
    return undefined;
  }
}

/** The further metrics. One that is undefined is null, with a warning that says why, and leaves the others standing. */
export function scoreFurther(
  { metrics }: Pick<Tuning, "metrics">,
  output: DataFrame,
): { metrics: TaskResult["metrics"]; warnings: string[] } {
  const warnings: string[] = [];
  const scores = Array.from(metrics, ([name, evaluator]) => {
    let cause: string;
    try {
      const value = evaluator.evaluate(output);
      if (Number.isFinite(value)) return [name, value] as const;
      cause = `it comes to ${value}.`;
    } catch (error) {
      if (isOutOfMemory(error)) throw error;
      cause = messageOf(error);
    }
    warnings.push(`The metric ${name} has no value: ${cause}`);
    return [name, null] as const;
  });
  return { metrics: scores.length > 0 ? Object.fromEntries(scores) : undefined, warnings };
}

export interface Scored {
  readonly result: TaskResult;
  /** The candidate's stages, if it got that far. */
  readonly fitted?: Transformer[];
  /** The predictions for the validation rows, kept only if a blend may use this task. */
  readonly foldPredictions?: FoldPredictions;
}

/** Fits and scores tasks, for the validators and for both runners. */
export class TaskScorer {
  constructor(
    private readonly tuning: Tuning,
    private readonly fitter: FoldFitter,
  ) {}

  /** A candidate's own failure is a result. */
  async score(task: Task, pausing: Pausing = {}): Promise<Scored> {
    const started = performance.now();
    let fittedAt: number | undefined;
    const seconds = () => {
      const now = performance.now();
      return { fitSeconds: ((fittedAt ?? now) - started) / 1000, scoreSeconds: (now - (fittedAt ?? now)) / 1000 };
    };
    try {
      const fold = await this.fitter.fit(task, stagesToRun(this.tuning, task.params), pausing);
      fittedAt = performance.now();
      const { foldPredictions, ...measures } = this.measure(task, fold);
      const spent = seconds();
      const result = { ...measures, ...spent, aloneSeconds: fold.seconds + spent.scoreSeconds };
      return { result, fitted: [...fold.fitted, ...fold.rest], foldPredictions };
    } catch (error) {
      if (error instanceof FitPaused || error instanceof StoreError || isOutOfMemory(error)) throw error;
      return { result: { metric: null, error: messageOf(error), ...seconds() } };
    }
  }

  private measure(
    task: Task,
    { train, validation, numHeldOut, fitted, rest, warnings: fitWarnings, curve }: FittedFold,
  ): Omit<TaskResult, "fitSeconds" | "scoreSeconds"> & Pick<Scored, "foldPredictions"> {
    const { evaluator, validation: settings } = this.tuning;
    const predict = (rows: DataFrame) => rest.reduce((data, stage) => stage.transform(data), rows);
    const output = predict(validation);
    const unscorable = nanPredictions(evaluator, output);
    if (unscorable)
      return { metric: null, error: unscorable, warnings: fitWarnings.length > 0 ? fitWarnings : undefined };
    const value = evaluator.evaluate(output);
    const metric = finiteOrNull(value);
    const outputs = outputColumnsOf([...fitted, ...rest]);
    const further = scoreFurther(this.tuning, output);
    const warnings = [...fitWarnings, ...further.warnings];
    return {
      metric,
      error:
        metric === null
          ? whyUndefined(
              metricNameOf(evaluator),
              value,
              output,
              textSetting(evaluator, "predictionCol") ?? outputs.prediction,
            )
          : undefined,
      metrics: further.metrics,
      ...rowsScored(evaluator, numHeldOut, output),
      positives: unlessItFails(() => positiveClasses(this.tuning, output, further.metrics)),
      trainMetric: settings.trainScores
        ? finiteOrNull(unlessItFails(() => evaluator.evaluate(predict(train))))
        : undefined,
      baselineMetric: finiteOrNull(unlessItFails(() => scoreConstant(evaluator, train, validation))),
      warnings: warnings.length > 0 ? warnings : undefined,
      curve,
      diagnostics: unlessItFails(() => diagnose(this.tuning, output, outputs)),
      foldPredictions:
        metric !== null && isBlendable(this.tuning, task)
          ? foldPredictionsOf(this.tuning, task, validation.schema, output)
          : undefined,
      predictions: task.keepPredictions ? predictionsIn(output, outputs) : undefined,
      predictedClasses: task.keepPredictions ? indexedClasses(this.tuning, [...fitted, ...rest], output) : undefined,
    };
  }
}

function whyUndefined(metricName: string, value: number, output: DataFrame, predictionCol = ""): string {
  const predictions = output.schema.has(predictionCol) ? output.column(predictionCol) : undefined;
  const cause =
    predictions?.kind === "number" && predictions.values.some((prediction) => !Number.isFinite(prediction))
      ? 'some predictions are not finite. With ALS, set coldStartStrategy to "drop"; otherwise try more regularisation'
      : "its formula divides by zero on these validation rows. Use another metric, or fewer folds";
  return `${metricName} is ${value}: ${cause}.`;
}
