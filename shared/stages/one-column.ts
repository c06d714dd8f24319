// For stages that make one column from one other.
import type { ColumnType } from "../frame/column.ts";
import type { Schema } from "../frame/schema.ts";

export function oneColumnSchema(
  schema: Schema,
  { inputCol, outputCol }: { readonly inputCol: string; readonly outputCol: string },
  inputTypes: ColumnType | readonly ColumnType[] = "vector",
  outputType: ColumnType = "vector",
): Schema {
  schema.require(inputCol, inputTypes);
  return schema.add(outputCol, outputType);
}
