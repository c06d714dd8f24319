// Runs a stage from the column `x` to the column `out`.
import { DataFrame } from "../../shared/index.ts";

export const IO = { inputCol: "x", outputCol: "out" };

export const frameOf = (cells, type?) =>
  DataFrame.fromRows(
    cells.map((x) => ({ x })),
    type && { x: type },
  );

/** The output's cells, with vectors as arrays. */
export const outCells = (model, cells, type?) =>
  model
    .transform(frameOf(cells, type))
    .collect()
    .map(({ out }) => out?.toArray?.() ?? out);
