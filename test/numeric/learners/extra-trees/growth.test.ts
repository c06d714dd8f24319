// Sends the training rows down each tree the plain way, and checks what reaches each node.
import { describe, expect, test } from "vitest";
import { sumOf } from "../../../../shared/base/arrays.ts";
import { createFitContext } from "../../../../shared/base/fit-context.ts";
import { Random } from "../../../../shared/base/random.ts";
import { denseColumn } from "../../../../shared/frame/column.ts";
import { growExtraTrees } from "../../../../shared/numeric/learners/extra-trees/grow.ts";
import { relativeError } from "../../../support/finite-differences.ts";
import { extraTrees, leafOf, nodesWithRows, sidesOf } from "../../../support/plain-trees.ts";

const NUM_FEATURES = 5;
const MIN_ROWS = 4;

describe.for([0, 2, 3])("with %d classes", (numClasses) => {
  const outputs = [...Array(numClasses || 1).keys()];
  /** What a leaf averages: the label, or whether it is this class. */
  const targetsOf = (rows, output) => rows.map(({ label }) => (numClasses ? Number(label === output) : label));
  const mean = (values) => sumOf(values) / values.length;
  const squaredErrors = (values) => sumOf(values.map((value) => value ** 2)) - sumOf(values) * mean(values);
  /** Gini's impurity or the variance, times the number of rows. */
  const impurity = (rows) => sumOf(outputs.map((output) => squaredErrors(targetsOf(rows, output))));

  function grown(draw, featuresPerNode) {
    const random = new Random(numClasses);
    const rows = Array.from({ length: 150 }, () => {
      const x = Array.from({ length: NUM_FEATURES }, (_, slot) => draw(random, slot));
      const signal = sumOf(x.map((value) => (Number.isNaN(value) ? -0.5 : value))) + random.nextGaussian();
      return { x, label: numClasses ? Math.floor(Math.abs(signal)) % numClasses : signal };
    });
    const slots = rows[0].x.map((_, slot) => Float64Array.from(rows, ({ x }) => x[slot]));
    const features = denseColumn(rows.length, slots);
    const labels = Float64Array.from(rows, ({ label }) => label);
    const options = { numTrees: 3, featuresPerNode, minInstancesPerNode: MIN_ROWS, seed: 1 };
    return { rows, features, forest: growExtraTrees(features, labels, numClasses, options, createFitContext()) };
  }

  test("a leaf holds the mean of its rows, missing values included, and the forest adds the leaves up", () => {
    const { rows, features, forest } = grown((random) => (random.nextInt(5) ? random.nextGaussian() : Number.NaN), 2);
    for (const output of outputs) {
      const trees = extraTrees(forest, output);
      const leaves = trees.flatMap((tree) => nodesWithRows(tree, rows)).filter(({ node }) => !node.left);
      expect(Math.min(...leaves.map((leaf) => leaf.rows.length))).toBe(MIN_ROWS);
      const means = leaves.map((leaf) => mean(targetsOf(leaf.rows, output)));
      expect(
        relativeError(
          leaves.map(({ node }) => node.value),
          means,
        ),
      ).toBeLessThan(1e-6);
      const sums = rows.map(({ x }) => sumOf(trees.map((tree) => leafOf(tree, x).value)));
      expect([...forest.sums(features)[output]]).toEqual(sums);
    }
  });

  test("of features that can be split in only one way, each node takes the best", () => {
    const { rows, forest } = grown((random, slot) => random.nextInt(2) || (slot % 2 ? Number.NaN : 0), NUM_FEATURES);
    const impurityAfter = (split, own) => {
      const sides = sidesOf(split, own);
      return sides.some(({ length }) => length < MIN_ROWS) ? Infinity : sumOf(sides.map(impurity));
    };
    for (const { node, rows: own } of extraTrees(forest).flatMap((tree) => nodesWithRows(tree, rows))) {
      const best = Math.min(
        ...own[0].x.map((_, feature) => impurityAfter({ feature, goesLeft: (value) => value === 1 }, own)),
      );
      if (node.left) expect(impurityAfter(node, own)).toBeCloseTo(best, 9);
      else expect(best === Infinity || impurity(own) === 0).toBe(true);
    }
  });
});
