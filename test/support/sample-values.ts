// Values for any declared field, so that a test can go through all the fields of a schema.
import { expect } from "vitest";

const SAMPLE_VALUES = [
  ...[true, false, 0, 1, 2, 3, 0.125, 0.25, 1.5, 100, "a", "b", ";", "|", "x0", "x1", "all", "sqrt", "en", "fr"],
  ...[["a"], ["b"], [0], [1], [2], [3], [0.25], [0.5], [1, 2], [1, 3], [1, 2, 3], [1, 2, 4], [[1, 2, 3]], [[1, 2, 4]]],
  ...[{ a: "lower" }, { a: "higher" }, { a: { b: "c" } }, { a: { b: "d" } }, [[1]], [[2]]],
];

/** Values that a field accepts, no two of them the same. */
export function valuesFor(name, parse, choices = []) {
  const accepted = [...choices, ...SAMPLE_VALUES].filter((value) => parse(value) !== undefined);
  const distinct = [...new Map(accepted.map((value) => [JSON.stringify(parse(value)), value])).values()];
  expect
    .soft(distinct.length, `add values of ${name} to SAMPLE_VALUES`)
    .toBeGreaterThanOrEqual(choices.length === 1 ? 1 : 2);
  return distinct.slice(0, Math.max(choices.length, 2));
}

export const valuesOfParam = (name, spec) => valuesFor(name, spec.parse, spec.jsonSchema.enum);
