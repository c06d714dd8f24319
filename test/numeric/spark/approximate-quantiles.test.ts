import { expect, test } from "vitest";
import { approximateQuantiles } from "../../../shared/numeric/spark/approximate-quantiles.ts";

const PROBABILITIES = [0.0005, 0.1, 0.25, 0.5, 0.9, 0.99];

// From Spark 3.5.3's approxQuantile on one partition. The counts lie on both sides of its batch size.
test.each([
  [1, 0.001, [0, 0, 0, 0, 0, 0]],
  [2, 0.001, [0, 0, 0, 0, 7950, 7950]],
  [1000, 0.01, [0, 8849, 25425, 49191, 88993, 99979]],
  [9999, 0.001, [0, 10234, 24852, 49978, 89737, 99063]],
  [50000, 0.001, [0, 9983, 24883, 49909, 89968, 98943]],
  [100000, 0.001, [0, 9983, 25039, 50046, 89914, 98949]],
  [163001, 0.001, [0, 9983, 25039, 50004, 90025, 98949]],
  [163001, 0.02, [0, 8235, 24673, 49037, 89817, 100002]],
  [60000, 0, [46, 9942, 25046, 49999, 90038, 99024]],
])("%i values at a relative error of %f give Spark's quantiles", (length, relativeError, expected) => {
  const values = Float64Array.from({ length }, (_, at) => (at * at * 31 + at * 7919) % 100003);
  expect(approximateQuantiles(values, PROBABILITIES, relativeError)).toEqual(expected);
});
