import type { DataFrame } from "../../frame/data-frame.ts";
import { rowsWhere } from "../../frame/take.ts";
import { param } from "../../params/spec.ts";

export const handleInvalid = (invalid: string, keep: string) =>
  param.choice(
    `What to do with ${invalid}: raise an error, skip the row, or keep it ${keep}.`,
    ["error", "skip", "keep"],
    { default: "error" },
  );

/** Spark's label for the category that "keep" adds. */
export const UNKNOWN_LABEL = "__unknown";

export const SKIP_OR_KEEP = 'Set handleInvalid to "skip" or "keep".';

/** Drops the invalid rows. If there are none it returns the same frame, so that its columns stay shared. */
export function skipRows(data: DataFrame, isInvalid: (row: number) => unknown): DataFrame {
  const valid = rowsWhere(data.numRows, (row) => !isInvalid(row));
  return valid.length === data.numRows ? data : data.takeRows(valid);
}
