// Nested objects, whose fields are the columns `order.buyer.age`.
import { isRecord } from "../../base/json.ts";
import type { ReadContext } from "../block.ts";

export type Nesting = Pick<ReadContext, "wantsWhole" | "wantsFields">;

/** A field of a schema, with the fields above it. */
export interface NestedColumn<Field> {
  readonly name: string;
  readonly path: readonly Field[];
}

/**
 * The columns that a schema's fields make. `fieldsOf` gives those of a struct, and nothing for any other type. A field
 * that is itself named `a.b` outranks the field `b` of `a`.
 */
export function flattenFields<Field>(
  fields: readonly Field[],
  nameOf: (field: Field) => string,
  fieldsOf: (field: Field) => readonly Field[],
  nesting: Nesting,
): NestedColumn<Field>[] {
  const taken = new Set(fields.map(nameOf));
  const columnsOf = (name: string, path: readonly Field[]): NestedColumn<Field>[] => {
    const inner = fieldsOf(path[path.length - 1]);
    if (inner.length === 0 || !nesting.wantsFields(name)) return [{ name, path }];
    const below = inner.flatMap((field) => {
      const dotted = `${name}.${nameOf(field)}`;
      if (taken.has(dotted)) return [];
      taken.add(dotted);
      return columnsOf(dotted, [...path, field]);
    });
    return nesting.wantsWhole(name) ? [{ name, path }, ...below] : below;
  };
  return fields.flatMap((field) => columnsOf(nameOf(field), [field]));
}

/** The value at a path of keys, or null if an object along the path is null. */
export const fieldAt = (value: unknown, keys: readonly string[]): unknown =>
  keys.reduce((object, key) => (isRecord(object) ? object[key] : null), value);

/** Spark's vector is a struct, but one value. */
export const isVectorStruct = (fieldNames: readonly string[]): boolean =>
  ["size", "indices", "values"].every((name) => fieldNames.includes(name));
