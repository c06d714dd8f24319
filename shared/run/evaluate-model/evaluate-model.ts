// Scores a saved model on labelled rows.
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { classIndexOf } from "../../evaluation/positive-label.ts";
import type { ModelInput } from "../../frame/model-input.ts";
import { withOptions } from "../../io/inputs/column-readings.ts";
import { readInputRows } from "../../io/inputs/read-input-rows.ts";
import type { DataOptions } from "../../io/options.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import { openModel } from "../../predict/open-model.ts";
import type { Predictor } from "../../predict/predictor.ts";
import type { Location } from "../../store/locate.ts";
import type { ClassMetrics } from "../../tuning/report.ts";
import { diagnose, mergeDiagnostics } from "../../tuning/scoring/diagnostics.ts";
import { scoreFurther, unlessItFails } from "../../tuning/scoring/task-scorer.ts";
import { originOf } from "./origin.ts";
import { ScoredRows } from "./scored-rows.ts";
import { labelColumnsOf, scoringOf } from "./scoring.ts";

export interface Evaluation {
  /** How many rows the metrics rest on. */
  readonly rows: number;
  /** How many more had no label or got no answer, if any. */
  readonly skippedRows?: number;
  /** Null where a metric is undefined on these rows. */
  readonly metrics: Readonly<Record<string, number | null>>;
  /** For each metric that is about one class: that class. */
  readonly positiveLabels?: Readonly<Record<string, string>>;
  readonly classMetrics?: readonly ClassMetrics[];
  readonly warnings: readonly string[];
}

export interface EvaluationOptions {
  /** The file's column of true answers, if training had another name for it. */
  readonly label?: string;
  readonly positive?: string;
  readonly read?: DataOptions;
  onNote?(note: string): void;
}

/** Classes are read as text. Without the run's record, numbers have the decimal mark of the model's inputs. */
function labelInput({ classes, inputs }: Predictor, name: string, trained: ModelInput | undefined): ModelInput {
  const { decimal } = inputs.find(({ reading }) => reading?.decimal)?.reading ?? {};
  return { name, type: classes ? "string" : "double", reading: trained?.reading ?? { decimal } };
}

function checkPositive({ classes }: Predictor, positive: string | undefined, labelCol: string): void {
  if (positive === undefined) return;
  if (!classes) throw new InputError("--positive names a class, but the model predicts numbers. Remove it.");
  classIndexOf(positive, classes.map(String), labelCol);
}

export async function evaluateModel(
  model: Location,
  uri: string,
  { label, positive, read = {}, onNote }: EvaluationOptions = {},
): Promise<Evaluation> {
  const predictor = await openModel(model, read);
  const { outputs, outputSchema } = predictor;
  const { tuning, columns = [] } = (await originOf(model)) ?? {};
  const { labelCol, source } = labelColumnsOf(predictor, tuning);
  checkPositive(predictor, positive, source);
  const scoring = scoringOf(predictor, labelCol, positive, tuning);

  const evaluators = [scoring.evaluator, ...scoring.metrics.values()];
  const named = new Set(
    evaluators.flatMap(({ settings }) =>
      Object.entries(settings).flatMap(([key, value]) => (key.endsWith("Col") ? [value] : [])),
    ),
  );
  const pairs = new Map<string, string>();
  for (const evaluator of evaluators) {
    const name = textSetting(evaluator, "labelCol") ?? labelCol;
    const compared = [textSetting(evaluator, "predictionCol") ?? "", outputs.prediction].find((each) =>
      outputSchema.has(each),
    );
    if (!outputSchema.has(name) && !pairs.has(name)) pairs.set(name, compared ?? outputs.prediction);
  }
  const trained = columns.find(({ name }) => name === source);
  const wanted = {
    outputs: outputSchema.names.filter((name) => named.has(name)),
    extras: columns
      .filter(({ name }) => named.has(name) && !outputSchema.has(name) && !pairs.has(name))
      .map((input) => withOptions(input, read)),
    label: pairs.size > 0 ? withOptions(labelInput(predictor, label ?? source, trained), read) : undefined,
  };

  const scored = new ScoredRows(predictor, wanted);
  const inputs = [...predictor.inputs, ...wanted.extras, ...(wanted.label ? [wanted.label] : [])];
  try {
    for await (const rows of readInputRows(uri, inputs, { options: read, onNote })) scored.add(rows);
  } catch (error) {
    if (!(error instanceof InputError && error.message.includes(`no column ${quote(source)}`))) throw error;
    throw new InputError(`${error.message} Name the column of true answers with --label.`);
  }
  const output = scored.finish(pairs);

  // A third class would count as one of the two that these rank.
  const isRankable = !scored.trueClasses?.unknown.length;
  const chosen = [...scoring.metrics].filter(([, evaluator]) => isRankable || !evaluator.hasParam("rawPredictionCol"));
  const positives = new Map(chosen.map(([name, each]) => [name, unlessItFails(() => each.positiveClassIn(output))]));
  const isUndefined = (name: string) => [0, 1].includes(positives.get(name)?.share ?? 0.5);
  const { metrics = {}, warnings } = scoreFurther(
    { metrics: new Map(chosen.filter(([name]) => !isUndefined(name))) },
    output,
  );
  const unranked = [...scoring.metrics.keys()].filter((name) => !Object.hasOwn(metrics, name));
  const positiveLabels = [...positives].flatMap(([name, found]) =>
    found && !found.symmetric ? [[name, found.label]] : [],
  );
  return {
    rows: output.numRows,
    skippedRows: scored.numRead - output.numRows || undefined,
    metrics: Object.fromEntries(Array.from(scoring.metrics.keys(), (name) => [name, metrics[name] ?? null])),
    positiveLabels: positiveLabels.length > 0 ? Object.fromEntries(positiveLabels) : undefined,
    classMetrics: mergeDiagnostics([unlessItFails(() => diagnose(scoring, output, outputs))]).classMetrics,
    warnings: [
      ...scored.warnings(),
      ...unranked.map(
        (name) => `The metric ${name} has no value: it needs rows of the model's two classes, and of no other.`,
      ),
      ...warnings,
    ],
  };
}
