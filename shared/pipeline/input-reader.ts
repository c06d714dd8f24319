// What is asked of a Transformer in order to find its input columns. Transformer itself depends on the code that asks.
import type { ModelInput } from "../frame/model-input.ts";
import type { Schema } from "../frame/schema.ts";
import type { Component } from "./component.ts";

/** An input column's categories. Those in fewer training rows than `minCount`, if it is given, were not learnt. */
export type KnownCategories = readonly [column: string, labels: readonly string[], minCount?: number];

export interface InputReader extends Component {
  savedInputs?: readonly ModelInput[];
  statedOptions?: Readonly<Record<string, unknown>>;
  transformSchema(input: Schema): Schema;
  knownCategories?(): KnownCategories[];
}
