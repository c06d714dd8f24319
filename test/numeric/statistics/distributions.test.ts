// The expected values are SciPy's.
import { expect, test } from "vitest";
import { chiSquaredTail, fTail } from "../../../shared/numeric/statistics/distributions.ts";

test.each([
  [0, 3, 1],
  [0.5, 1, 0.47950012218695337],
  [3.84, 1, 0.05004352124870519],
  [10, 12, 0.615960654833063],
  [150, 4, 2.035764090974152e-31],
  [10100, 9999, 0.23683108140899037],
])("the chi-squared tail beyond %f with %i degrees of freedom", (statistic, freedom, expected) => {
  expect(chiSquaredTail(statistic, freedom) / expected).toBeCloseTo(1, 9);
});

test.each([
  [0, 2, 9, 1],
  [0.3, 1, 5, 0.6074354940759242],
  [4.2, 2, 117, 0.017316775522047502],
  [90, 3, 40, 7.878997563639407e-18],
  [1.1, 50, 1e6, 0.2910164889121419],
])("the F tail beyond %f with %i and %i degrees of freedom", (statistic, numerator, denominator, expected) => {
  expect(fTail(statistic, numerator, denominator) / expected).toBeCloseTo(1, 8);
});

test("the F tail of an infinite statistic is 0, and of an undefined one undefined", () => {
  expect([fTail(Infinity, 1, 9), fTail(Number.NaN, 1, 9)]).toEqual([0, Number.NaN]);
});
