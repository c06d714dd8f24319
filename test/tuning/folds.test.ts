import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataFrame } from "../../shared/index.ts";
import { Folds } from "../../shared/tuning/folds/folds.ts";
import { checkValidation, createSplitter } from "../../shared/tuning/folds/splits.ts";

const SEEDED = { seed: 20261218, numRuns: 150 };
const settingsOf = (given) => ({ seed: 1, gap: 0, stratify: false, ...given });
const splitsOf = (rows, given) => {
  const splitter = createSplitter(DataFrame.fromRows(rows), settingsOf(given), "label");
  return Array.from({ length: (given.numFolds ?? 1) * (given.repeats ?? 1) }, (_, fold) => splitter(fold));
};
const spreadOf = (counts) => Math.max(...counts) - Math.min(...counts);
const valuesAt = (rows, picked, name) => Array.from(picked, (at) => rows[at][name]);

const table = fc.array(fc.record({ label: fc.constantFrom("a", "a", "b", "c"), group: fc.nat(25), time: fc.nat(40) }), {
  minLength: 30,
  maxLength: 200,
});
const numFolds = fc.integer({ min: 2, max: 6 });
const distinct = (rows, name) => new Set(rows.map((row) => row[name])).size;

function expectPartition(rows, splits) {
  expect(splits.flatMap(({ validation }) => [...validation]).sort((a, b) => a - b)).toEqual([...rows.keys()]);
  for (const { train, validation } of splits)
    expect(new Set([...train, ...validation]).size).toBe(train.length + validation.length);
}

describe("properties", () => {
  test("stratified folds differ by at most one row, in size and in each class", () => {
    const property = fc.property(table, numFolds, fc.integer(), (rows, count, seed) => {
      const splits = splitsOf(rows, { numFolds: count, seed, stratify: true });
      expectPartition(rows, splits);
      expect(spreadOf(splits.map(({ validation }) => validation.length))).toBeLessThanOrEqual(1);
      for (const label of "abc") {
        const counts = splits.map(
          ({ validation }) => valuesAt(rows, validation, "label").filter((each) => each === label).length,
        );
        expect(spreadOf(counts)).toBeLessThanOrEqual(1);
      }
    });
    fc.assert(property, SEEDED);
  });

  test("a stratified split takes each class's share", () => {
    const property = fc.property(table, fc.integer({ min: 30, max: 90 }), (rows, percent) => {
      const [{ train }] = splitsOf(rows, { trainRatio: percent / 100, stratify: true });
      for (const label of "abc") {
        const all = rows.filter((row) => row.label === label).length;
        const trained = valuesAt(rows, train, "label").filter((each) => each === label).length;
        expect(Math.abs(trained - (all * percent) / 100)).toBeLessThanOrEqual(1);
      }
    });
    fc.assert(property, SEEDED);
  });

  test("a group is never on both sides, and no fold is empty", () => {
    const shape = fc.oneof(
      numFolds.map((count) => ({ numFolds: count })),
      fc.constant({ trainRatio: 0.9 }),
    );
    const property = fc.property(table, shape, fc.boolean(), fc.integer(), (rows, given, stratify, seed) => {
      fc.pre(distinct(rows, "group") >= (given.numFolds ?? 2));
      const splits = splitsOf(rows, { ...given, seed, stratify, groupCol: "group" });
      if (given.numFolds) expectPartition(rows, splits);
      for (const { train, validation } of splits) {
        const trained = new Set(valuesAt(rows, train, "group"));
        expect(valuesAt(rows, validation, "group").filter((group) => trained.has(group))).toEqual([]);
      }
    });
    fc.assert(property, SEEDED);
  });

  test("windows in time grow, train on earlier rows only, keep the gap, and keep equal times together", () => {
    const property = fc.property(table, numFolds, fc.nat(2), (rows, count, gap) => {
      fc.pre(distinct(rows, "time") > 15 && rows.length > 60);
      const splits = splitsOf(rows, { numFolds: count, timeCol: "time", gap });
      for (const [fold, { train, validation }] of splits.entries()) {
        const [trained, validated] = [valuesAt(rows, train, "time"), valuesAt(rows, validation, "time")];
        const [last, first, end] = [Math.max(...trained), Math.min(...validated), Math.max(...validated)];
        expect(last).toBeLessThan(first);
        expect(rows.filter(({ time }) => time <= last)).toHaveLength(train.length);
        expect(rows.filter(({ time }) => time >= first && time <= end)).toHaveLength(validation.length);
        expect(rows.filter(({ time }) => time > last && time < first).length).toBeGreaterThanOrEqual(gap);
        if (fold > 0) expect(train.length).toBeGreaterThanOrEqual(splits[fold - 1].train.length);
      }
    });
    fc.assert(property, SEEDED);
  });
});

const hundred = Array.from({ length: 100 }, (_, row) => ({
  label: Number(row % 10 === 0),
  group: row >> 1,
  time: 99 - row,
  fold: row % 2,
}));

test("stratified groups spread a rare class evenly", () => {
  const splits = splitsOf(hundred, { numFolds: 5, stratify: true, groupCol: "group" });
  expect(splits.map(({ validation }) => valuesAt(hundred, validation, "label").filter(Boolean).length)).toEqual([
    2, 2, 2, 2, 2,
  ]);
});

test("windows over distinct times have equal validation blocks, less the gap", () => {
  const sizes = splitsOf(hundred, { numFolds: 3, timeCol: "time", gap: 5 }).map(({ train, validation }) => [
    train.length,
    validation.length,
  ]);
  expect(sizes).toEqual([
    [20, 25],
    [45, 25],
    [70, 25],
  ]);
});

test("dates are ordered as instants, whatever their zone", () => {
  const rows = ["2024-01-01T23:00:00-05:00", "2024-01-02T01:00:00Z", "2023-12-31", "2024-01-02 00:30"].map((time) => ({
    time,
  }));
  expect([...splitsOf(rows, { trainRatio: 0.75, timeCol: "time" })[0].validation]).toEqual([0]);
});

test("each repeat is a partition of its own, and the first is the unrepeated one", () => {
  const splits = splitsOf(hundred, { numFolds: 4, repeats: 2 });
  expectPartition(hundred, splits.slice(4));
  expect(splits.slice(0, 4)).toEqual(splitsOf(hundred, { numFolds: 4 }));
  expect(splits[4]).not.toEqual(splits[0]);
});

test("inner folds never touch the rows that their outer fold holds out", () => {
  const folds = new Folds(DataFrame.fromRows(hundred), settingsOf({ numFolds: 3, outerFolds: 4 }), "label", true);
  const { train, validation } = folds.split({ outer: 1, fold: 2 });
  expect([...train, ...validation].sort((a, b) => a - b)).toEqual([...folds.split({ outer: 1 }).train]);
});

test("a subsample is part of the training rows and keeps a rare class", () => {
  const folds = new Folds(DataFrame.fromRows(hundred), settingsOf({ numFolds: 2 }), "label", true);
  const [whole, part] = [folds.split({ fold: 0 }), folds.split({ fold: 0, fraction: 0.05 })];
  expect(part.validation).toEqual(whole.validation);
  expect(part.train.every((row) => whole.train.includes(row))).toBe(true);
  expect(part.train.length).toBeLessThan(6);
  expect(new Set(valuesAt(hundred, part.train, "label"))).toEqual(new Set([0, 1]));
});

test.each([
  [{ numFolds: 3, foldCol: "fold" }, /fold 2 is empty.*lower numFolds/],
  [{ numFolds: 3, foldCol: "group" }, /holds 3 in row 7, but with numFolds 3/],
  [{ numFolds: 101 }, /100 rows cannot fill 101 folds/],
  [{ numFolds: 3, groupCol: "fold" }, /has 2 groups, but 3 are needed/],
  [{ numFolds: 3, timeCol: "fold" }, /has 2 distinct times/],
  [{ numFolds: 3, timeCol: "time", gap: 30 }, /fold 0 is empty: it has no training rows. Lower gap/],
])("%j is refused", (given, message) => {
  expect(() => splitsOf(hundred, given)).toThrow(message);
});

test.each([
  [{ foldCol: "fold", stratify: true }, /foldCol and stratify cannot be combined/],
  [{ timeCol: "time", repeats: 2 }, /timeCol and repeats cannot be combined/],
  [{ gap: 2 }, /Set timeCol/],
])("%j contradicts itself", (given, message) => {
  expect(() => checkValidation(settingsOf(given))).toThrow(message);
});
