// Builds the fast path that takes a single row through a blend. It exists only if every member's stages have a row
// step.

import type { ClassLabels } from "../../frame/classes.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { compileRowSteps } from "../../pipeline/compile-row-steps.ts";
import { type BlendMember, forEachMember, layerInputOf, type Members } from "../../pipeline/members.ts";
import type { RowColumns, RowStep } from "../../pipeline/row-step.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import { bestClasses } from "../classification/classifier.ts";
import { applyLayer } from "./second-layer.ts";

interface Outputs {
  readonly predictionCol: string;
  readonly rawPredictionCol: string;
  readonly probabilityCol: string;
  readonly thresholds: readonly number[] | undefined;
}

export function blendStep(
  parts: Members<Transformer> & { readonly numClasses: number; readonly classLabels?: ClassLabels },
  { predictionCol, rawPredictionCol, probabilityCol, thresholds }: Outputs,
  columns: RowColumns,
): RowStep | undefined {
  const { numClasses, classLabels, hiddenCols, secondLayer } = parts;
  const outputs = numClasses === 0 ? [predictionCol] : [predictionCol, rawPredictionCol, probabilityCol];
  const given = new Set(columns.schema.names.filter((name) => !outputs.includes(name) && !hiddenCols.includes(name)));
  const sample = DataFrame.fromColumns(
    Array.from(given, (name) => [name, columns.sample(name)] as const),
    0,
  );
  // Members run one after another, so they may share the places of the columns that they make, but not with the blend.
  const indexOf = (name: string) => columns.indexOf(given.has(name) ? name : `\0member ${name}`);
  const means = new Float64Array(Math.max(numClasses, 1));
  let totalWeight = 0;
  const layerInputs = secondLayer?.weights.map(() => new Float64Array(means.length)) ?? [];

  const add = (member: BlendMember): RowStep => {
    const { column, weight, slots } = member;
    const input = layerInputs.at(layerInputOf(parts, member));
    const place = indexOf(column);
    return (cells) => {
      const answer = cells[place] as number | Float64Array;
      const values = typeof answer === "number" ? [answer] : answer;
      if (Number.isNaN(values[0])) return false;
      totalWeight += weight;
      for (let at = 0; at < values.length; at++) if (slots[at] >= 0) means[slots[at]] += weight * values[at];
      if (input) for (let at = 0; at < values.length; at++) if (slots[at] >= 0) input[slots[at]] += values[at];
      return true;
    };
  };
  const found: (RowStep | undefined)[] = [];
  forEachMember<Transformer, DataFrame | undefined>(
    parts,
    sample,
    (input, stage) => {
      const compiled = input && compileRowSteps([stage], input, indexOf);
      found.push(compiled?.step);
      return compiled?.output;
    },
    (_, member) => found.push(member.isRaw ? undefined : add(member)),
  );
  const steps = found.filter((step) => step !== undefined);
  if (steps.length < found.length) return undefined;

  const [prediction, ...vectors] = outputs.map(columns.indexOf);
  const asOneRow = (values: Float64Array) => Array.from(values, (_, index) => values.subarray(index, index + 1));
  const [scores, ...layerRows] = [means, ...layerInputs].map(asOneRow);
  const modelsPerInput = parts.members.length / layerInputs.length;
  return (cells) => {
    means.fill(0);
    totalWeight = 0;
    for (const input of layerInputs) input.fill(0);
    for (const step of steps) if (!step(cells)) return false;
    for (let index = 0; index < means.length; index++) means[index] /= totalWeight;
    for (const input of layerInputs) for (let index = 0; index < input.length; index++) input[index] /= modelsPerInput;
    if (secondLayer) applyLayer(secondLayer, layerRows, scores);
    for (const place of vectors) cells[place] = means;
    const best = numClasses === 0 ? means[0] : bestClasses(scores, thresholds)[0];
    cells[prediction] = classLabels ? classLabels[best] : best;
    return true;
  };
}
