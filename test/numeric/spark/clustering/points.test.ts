import { expect, it } from "vitest";
import { createFitContext } from "../../../../shared/base/fit-context.ts";
import { Random } from "../../../../shared/base/random.ts";
import { runLloyd } from "../../../../shared/numeric/spark/clustering/lloyd.ts";
import { DensePoints, readPoints } from "../../../../shared/numeric/spark/clustering/points.ts";
import { frameOf, times } from "../../../support/booster-data.ts";

const ROWS = 6000;

it.each([
  ["normal values", 7, 9, (random) => random.nextGaussian()],
  ["one center", 4, 1, (random) => random.nextGaussian()],
  ["many centers", 3, 130, (random) => random.nextGaussian()],
  ["ties", 5, 8, (random) => random.nextInt(2)],
  ["a large offset", 4, 5, (random) => 1e12 + random.nextGaussian()],
  ["distances below single precision", 3, 6, (random) => random.nextInt(2) * 1e6 + random.nextGaussian() / 100],
  ["huge values", 4, 5, (random) => 1e19 * random.nextGaussian()],
  ["tiny values", 4, 5, (random) => 1e-21 * random.nextGaussian()],
])("the kernels cluster %s to the same bits as plain points", (_, size, k, draw) => {
  const random = new Random(1);
  const points = readPoints(frameOf(times(size, () => times(ROWS, () => draw(random)))), "features");
  const plain = new DensePoints(points.take(times(ROWS, (row) => row)));
  expect(points.constructor).not.toBe(DensePoints);
  const start = () => plain.take(times(k, (row) => row));
  const options = { weights: k % 2 ? random.doubles(ROWS) : undefined, maxIter: 6, settledMove: 0, unitLength: false };
  const [fast, slow] = [points, plain].map((each) => runLloyd(each, start, options, createFitContext()));
  expect(fast).toEqual(slow);
  expect(points.nearest(slow.centers)).toEqual(plain.nearest(slow.centers));
});
