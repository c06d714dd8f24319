import { InputError } from "../base/errors.ts";
import { alternatives, quote } from "../base/wording.ts";
import { Evaluator } from "../evaluation/evaluator.ts";
import * as builtIn from "../evaluation/index.ts";
import { loadedClasses } from "../persistence/registry.ts";
import { describableClasses, fromSpec } from "../pipeline/stage-spec.ts";
import { metricNameOf } from "./tuning.ts";

function evaluatorFor(metricName: string, main: Evaluator, field: string): Evaluator {
  const { type, problem } = main.declaration;
  const siblings = describableClasses(Evaluator, [...Object.values(builtIn), ...loadedClasses()])
    .map(({ declaration }) => declaration)
    .filter((declaration) => problem !== undefined && declaration.problem === problem);
  const family = [main.declaration, ...siblings];
  const found = family.find((declaration) => declaration.params.metricName?.parse(metricName));
  if (!found) {
    const names = family.flatMap((declaration) => (declaration.params.metricName?.jsonSchema.enum ?? []) as string[]);
    throw new InputError(
      `${field}: there is no metric ${quote(metricName)} for this model. ${alternatives(metricName, [...new Set(names)], "metrics")}`,
      { field },
    );
  }
  if (found.type === type) return main.copy().set(main.getParam("metricName"), metricName);
  const inherited = main.paramValues().chosen.filter(([name]) => Object.hasOwn(found.params, name));
  return fromSpec(
    { type: found.type, params: { ...Object.fromEntries(inherited), metricName } },
    Evaluator,
    field,
    metricName,
  );
}

/** A name is a metric of the main evaluator or of its sibling, on the same columns. An evaluator whose metric's name is taken goes by its id. */
export function resolveMetrics(metrics: readonly (string | Evaluator)[], main: Evaluator): Map<string, Evaluator> {
  const evaluators = metrics.map((metric, at) =>
    typeof metric === "string" ? evaluatorFor(metric, main, `metrics[${at}]`) : metric,
  );
  const askedByName = evaluators.filter((_, at) => typeof metrics[at] === "string").map(metricNameOf);
  const resolved = new Map<string, Evaluator>();
  for (const [at, metric] of metrics.entries()) {
    const name = metricNameOf(evaluators[at]);
    const isFree = (key: string) => !resolved.has(key) && !askedByName.includes(key);
    const key = typeof metric === "string" ? name : ([name, metric.uid].find(isFree) ?? `${metric.uid}_${at}`);
    resolved.set(key, evaluators[at]);
  }
  return resolved;
}
