// Finds the columns that a model needs by letting it check a schema that has whichever it asks for.
import { InputError } from "../base/errors.ts";
import { COLUMN_TYPES, type ColumnType } from "../frame/column.ts";
import { type Field, Schema } from "../frame/schema.ts";
import { flatten } from "./component.ts";
import type { InputReader } from "./input-reader.ts";
import { inputBehind } from "./wiring.ts";

/** The types that all the stages which read a column accept, by column. */
export type AcceptedTypes = Map<string, readonly ColumnType[]>;

export const likeliestOf = (types: readonly ColumnType[]): ColumnType =>
  types.includes("double") ? "double" : types[0];

class ObligingSchema extends Schema {
  constructor(
    fields: readonly Field[],
    private readonly asked: AcceptedTypes,
  ) {
    super(fields);
  }

  override has(name: string): boolean {
    return this.asked.has(name) || super.has(name);
  }

  override require(name: string, types: ColumnType | readonly ColumnType[] = COLUMN_TYPES): ColumnType {
    if (super.has(name)) return super.require(name, types);
    const before = this.asked.get(name) ?? COLUMN_TYPES;
    const accepted = before.filter((type) => [types].flat().includes(type));
    if (accepted.length === 0) return new Schema([{ name, type: before[0] }]).require(name, types);
    this.asked.set(name, accepted);
    return likeliestOf(accepted);
  }

  override add(name: string, type: ColumnType): Schema {
    return new ObligingSchema(super.add(name, type).fields, this.asked);
  }

  override drop(name: string): Schema {
    return new ObligingSchema(super.drop(name).fields, this.asked);
  }
}

export function probeInputs(model: InputReader): AcceptedTypes {
  const stages = flatten(model);
  // Some stages, such as a StringIndexerModel, pass over an absent input. It is needed if a later stage asks for their output.
  const sourceOf = (name: string) =>
    stages.reduce<string | undefined>((found, stage) => found ?? inputBehind(stage, name), undefined);
  const given = new Set<string>();
  for (;;) {
    const asked: AcceptedTypes = new Map(Array.from(given, (name) => [name, COLUMN_TYPES]));
    try {
      model.transformSchema(new ObligingSchema([], asked));
    } catch (error) {
      // Whoever runs the model on what was found so far meets the same error, and reports it.
      if (!(error instanceof InputError)) throw error;
    }
    const sources = [...asked.keys()].flatMap((name) => sourceOf(name) ?? []).filter((name) => !given.has(name));
    if (sources.length === 0) return asked;
    for (const name of sources) given.add(name);
  }
}
