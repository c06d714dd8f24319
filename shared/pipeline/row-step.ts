// One row through a model without a DataFrame, whose checks and bookkeeping take far longer than one row's arithmetic.
import { allocateSlots, type Cell, type Column, denseColumn, type VectorColumn } from "../frame/column.ts";
import type { Schema } from "../frame/schema.ts";

/** A vector is all its slots, and is valid until the next row. */
export type RowCell = Cell | Float64Array;

/**
 * Reads a stage's inputs from `cells` and writes its outputs there, with exactly the values that `transform` gives.
 * It returns false for a row that it would have to refuse or skip, which then goes through `transform`.
 */
export type RowStep = (cells: RowCell[]) => boolean;

export interface RowColumns {
  /** The schema of the stage's output. */
  readonly schema: Schema;
  /** Where the column's value lies among the cells. */
  indexOf(name: string): number;
  /** An input or output of the stage, with no rows: for its type, size and storage. */
  sample(name: string): Column;
}

/** Makes a row's vector into a column that is stored as `sample` is, so that a learner adds in its usual order. */
function oneRowColumns({ kind, size }: VectorColumn): (vector: Float64Array) => VectorColumn {
  if (kind === "dense") {
    const slots = allocateSlots(1, size);
    return (vector) => {
      for (let slot = 0; slot < size; slot++) slots[slot][0] = vector[slot];
      // A new object each time, as `derive` remembers what it has computed from a column.
      return denseColumn(1, slots);
    };
  }
  const [offsets, indices, values] = [new Int32Array(2), new Int32Array(size), new Float64Array(size)];
  return (vector) => {
    let count = 0;
    for (let slot = 0; slot < size; slot++) {
      if (vector[slot] === 0) continue;
      indices[count] = slot;
      values[count++] = vector[slot];
    }
    offsets[1] = count;
    return { kind, length: 1, size, offsets, indices: indices.subarray(0, count), values: values.subarray(0, count) };
  };
}

/** The step of a model that reads one vector. Undefined if that is not of the size that the model was fitted on. */
export function learnerStep(
  columns: RowColumns,
  featuresCol: string,
  numFeatures: number,
  answer: (features: VectorColumn, cells: RowCell[]) => void,
): RowStep | undefined {
  const sample = columns.sample(featuresCol) as VectorColumn;
  if (sample.size !== numFeatures) return undefined;
  const [input, columnOf] = [columns.indexOf(featuresCol), oneRowColumns(sample)];
  return (cells) => {
    if (cells[input] === null) return false;
    answer(columnOf(cells[input] as Float64Array), cells);
    return true;
  };
}

/** The step of a stage that makes one vector from another of `size` slots. `fill` writes every slot of the output. */
export function vectorStep(
  columns: RowColumns,
  { inputCol, outputCol }: { readonly inputCol: string; readonly outputCol: string },
  size: number,
  fill: (input: Float64Array, output: Float64Array) => void,
): RowStep | undefined {
  if ((columns.sample(inputCol) as VectorColumn).size !== size) return undefined;
  const [from, to] = [columns.indexOf(inputCol), columns.indexOf(outputCol)];
  const output = new Float64Array((columns.sample(outputCol) as VectorColumn).size);
  return (cells) => {
    if (cells[from] === null) return false;
    fill(cells[from] as Float64Array, output);
    cells[to] = output;
    return true;
  };
}

/** One step for each pair of an input and an output column. `convert` gives undefined for a cell that it cannot take. */
export function pairedStep<P extends { readonly input: string; readonly output: string }>(
  columns: RowColumns,
  pairs: readonly P[],
  converterOf: (pair: P, at: number) => (cell: RowCell) => RowCell | undefined,
): RowStep {
  const steps = pairs.map((pair, at) => ({
    from: columns.indexOf(pair.input),
    to: columns.indexOf(pair.output),
    convert: converterOf(pair, at),
  }));
  return (cells) => {
    for (const { from, to, convert } of steps) {
      const cell = convert(cells[from]);
      if (cell === undefined) return false;
      cells[to] = cell;
    }
    return true;
  };
}
