import { describe, expect, test } from "vitest";
import { Random } from "../../../../shared/base/random.ts";
import { denseColumn } from "../../../../shared/frame/column.ts";
import { toSparse } from "../../../../shared/frame/vector-layout.ts";
import { blocksFor } from "../../../../shared/numeric/spark/linear/blocks/choose-blocks.ts";
import { DenseBlocks } from "../../../../shared/numeric/spark/linear/blocks/dense-blocks.ts";
import { PackedBlocks } from "../../../../shared/numeric/spark/linear/blocks/packed-blocks.ts";
import { SparseBlocks } from "../../../../shared/numeric/spark/linear/blocks/sparse-blocks.ts";
import { logisticLoss, softmaxLoss } from "../../../../shared/numeric/spark/linear/row-losses.ts";

const SLOTS = 7;

/** Rows enough for several blocks, with empty rows, and slots from full to empty. */
function problem(rows, width, weighted) {
  const random = new Random(rows + width);
  const draws = (length, draw) => Float64Array.from({ length }, draw);
  const slots = Array.from({ length: SLOTS }, (_, slot) =>
    draws(rows, (_, row) => (row % 11 !== 5 && random.nextInt(SLOTS - 1) >= slot ? random.nextGaussian() : 0)),
  );
  return {
    width,
    column: denseColumn(rows, slots),
    labels: draws(rows, () => random.nextInt(Math.max(width, 2))),
    weights: weighted ? draws(rows, () => random.nextInt(3) / 2) : undefined,
    coefficients: draws(SLOTS * width, () => random.nextGaussian()),
    intercepts: draws(width, () => random.nextGaussian()),
  };
}

/** The loss, the gradient and the intercepts' gradient, in one list. */
function byDefinition({ width, column, labels, weights, coefficients, intercepts }) {
  const gradient = new Array((SLOTS + 1) * width).fill(0);
  const model = [...coefficients, ...intercepts];
  let loss = 0;
  for (const [row, label] of labels.entries()) {
    const values = [...column.slots.map((slot) => slot[row]), 1];
    const scores = Array.from(intercepts, (_, k) =>
      values.reduce((sum, x, slot) => sum + x * model[slot * width + k], 0),
    );
    const odds = (width === 1 ? [0, ...scores] : scores).map(Math.exp);
    const total = odds.reduce((a, b) => a + b);
    const weight = weights?.[row] ?? 1;
    loss -= weight * Math.log(odds[label] / total);
    const scoreGradients = odds.map((each, k) => weight * (each / total - Number(k === label))).slice(-width);
    for (const at of gradient.keys()) gradient[at] += values[Math.floor(at / width)] * scoreGradients[at % width];
  }
  return [loss, ...gradient];
}

function byKernels(blocks, { width, labels, weights, coefficients, intercepts }) {
  const { doubles } = blocks.workspace;
  doubles.coefficients.set(coefficients);
  doubles.intercepts.set(intercepts);
  const pass = () => blocks.pass(width === 1 ? logisticLoss : softmaxLoss, labels, weights);
  // What one pass leaves behind must not reach the next.
  pass();
  return [pass(), ...doubles.gradient, ...doubles.interceptGradient];
}

const LAYOUTS = {
  resident: ({ column, width }) => new DenseBlocks(column, width, true),
  streamed: ({ column, width }) => new DenseBlocks(column, width, false),
  sparse: ({ column, width }) => new SparseBlocks(toSparse(column), width),
  packed: ({ column, width }) => new PackedBlocks(toSparse(column), width),
  "dense, packed": ({ column, width }) => new PackedBlocks(column, width),
};

describe.each([1, 2, 4, 6, 8, 10, 12, 22])("with %d scores to a row", (width) => {
  const problems = [problem(1, width, false), problem(2601, width, false), problem(2100, width, true)];

  test.each(Object.keys(LAYOUTS))("%s blocks give the loss and its gradient", (layout) => {
    for (const each of problems) {
      expect(byKernels(LAYOUTS[layout](each), each)).toEqual(
        byDefinition(each).map((value) => expect.closeTo(value, 9)),
      );
    }
  });

  test("streaming changes no bit", () => {
    for (const each of problems) {
      expect(byKernels(LAYOUTS.streamed(each), each)).toEqual(byKernels(LAYOUTS.resident(each), each));
    }
  });
});

test("a column's blocks are shared, but only those of the latest columns are kept", () => {
  const columns = Array.from({ length: 100 }, () => denseColumn(2, [Float64Array.of(1, 2)]));
  const blocks = columns.map((column) => blocksFor(column, 1));
  expect(blocksFor(columns[90], 1) === blocks[90]).toBe(true);
  expect(blocksFor(columns[0], 1) === blocks[0]).toBe(false);
});
