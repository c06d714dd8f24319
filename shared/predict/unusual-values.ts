// A stage may treat an infinity as a missing value, and a rare category as an unseen one. Whoever predicts is told of both.
import type { ModelInput } from "../frame/model-input.ts";
import { type Component, flatten } from "../pipeline/component.ts";
import { Transformer } from "../pipeline/stage.ts";

const transformersIn = (model: Component) => flatten(model).filter((stage) => stage instanceof Transformer);

/** Marks the inputs in which the model would treat an infinity as a missing value, though it was fitted on none. */
export function withFiniteInputs(model: Component, inputs: readonly ModelInput[]): ModelInput[] {
  const declared = transformersIn(model).flatMap((stage) => stage.infinityAsMissing?.() ?? []);
  const finite = new Set(declared.map(([column]) => column));
  for (const [column, seenInTraining] of declared) if (seenInTraining) finite.delete(column);
  return inputs.map((input) => (finite.has(input.name) ? { ...input, finite: true } : input));
}

/** In how many training rows a category of the column had to be, for the model to learn it. */
export const minCountOf = (model: Component, column: string): number =>
  transformersIn(model)
    .flatMap((stage) => stage.knownCategories?.() ?? [])
    .find(([name, , minCount]) => name === column && minCount !== undefined)?.[2] ?? 1;
