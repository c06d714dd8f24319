// The booster's bins against a plain count of the values in them.
import { describe, expect, test } from "vitest";
import { Random } from "../../../../shared/base/random.ts";
import { denseColumn } from "../../../../shared/frame/column.ts";
import { toSparse } from "../../../../shared/frame/vector-layout.ts";
import { binRows } from "../../../../shared/numeric/learners/booster/binned-rows.ts";

function drawn(length, draw) {
  const random = new Random(length);
  return Array.from({ length }, () => draw(random));
}

/** Each bin's highest value, or its category. A sparse column must give the same. */
function binsOf(values, options) {
  const dense = denseColumn(values.length, [Float64Array.from(values)]);
  const [bins, ofSparse] = [dense, toSparse(dense)].map((features) => {
    const binned = binRows({ features }, undefined, { maxBin: 255, minDataInBin: 1, categoricalSlots: [], ...options });
    return [...binned.features.get(0).values];
  });
  expect(ofSparse).toEqual(bins);
  return bins;
}

const contentsOf = (values, limits) =>
  limits.map((limit, bin) => values.filter((value) => value <= limit && !(value <= limits[bin - 1])));
const distinct = (values) => [...new Set(values)].filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);

describe.for([60, 600, 3000])("of %d rows", (numRows) => {
  test("values that fit get a bin each, with limits midway between them", () => {
    const values = drawn(numRows, (random) => (random.nextInt(9) ? (random.nextInt(20) - 8) ** 3 / 4 : Number.NaN));
    const sorted = distinct(values);
    const middles = sorted.slice(1).map((value, at) => (sorted[at] + value) / 2);
    expect(binsOf(values, { maxBin: sorted.length })).toEqual([...middles, Infinity]);
  });

  test("more values share bins of equal size, in which missing values take no room", () => {
    const values = [...drawn(numRows, (random) => random.nextGaussian() ** 3), ...Array(50).fill(Number.NaN)];
    const sizes = contentsOf(values, binsOf(values, { maxBin: 12 })).map(({ length }) => length);
    expect(sizes).toEqual(Array(12).fill(numRows / 12));
  });

  test("a bin closes as soon as it has minDataInBin rows", () => {
    const values = drawn(numRows, (random) => random.nextGaussian());
    const sizes = contentsOf(values, binsOf(values, { maxBin: numRows, minDataInBin: 5 })).map(({ length }) => length);
    expect(sizes).toEqual(Array(numRows / 5).fill(5));
  });

  test("a value that half the rows have gets a bin to itself, and the others share the rest", () => {
    const others = drawn(numRows, (random) => random.nextGaussian()).map((value, at) => Math.abs(value) * (-1) ** at);
    const values = [...others, ...Array(numRows).fill(0)];
    const sizes = contentsOf(values, binsOf(values, { maxBin: 7 })).map(({ length }) => length);
    expect(sizes).toEqual(
      Array(7)
        .fill(numRows / 6)
        .with(3, numRows),
    );
  });

  test("each category with enough rows has a bin", () => {
    const values = drawn(numRows, (random) => (random.nextInt(9) ? random.nextInt(numRows / 3) - 1 : Number.NaN));
    const common = distinct(values).filter((each) => each >= 0 && values.filter((value) => value === each).length >= 3);
    expect(binsOf(values, { categoricalSlots: [0], minDataInBin: 3, maxBin: 2 })).toEqual(common);
  });
});
