import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { Random } from "../../shared/base/random.ts";
import { PRESET_NAMES } from "../../shared/draft/choices.ts";
import { draftExperiment } from "../../shared/draft/draft.ts";
import { flatten } from "../../shared/pipeline/component.ts";
import { checkExperiment } from "../../shared/run/estimate.ts";
import { parseExperiment } from "../../shared/run/experiment/schema.ts";
import { csvOf } from "../support/command.ts";
import { useThreeFolds } from "../support/fewer-folds.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { scratchFolder } from "../support/scratch.ts";
import { warmWorkspace } from "../support/warm-command.ts";

/** `columns` gives each column's cell for a row number. */
function csvWith(columns, count = 200) {
  const random = new Random(1);
  const all = { x: () => random.nextGaussian(), y: () => random.nextInt(2), ...columns };
  const rows = Array.from({ length: count }, (_, row) => Object.values(all).map((cellOf) => cellOf(row, random)));
  return `${[Object.keys(all), ...rows].join("\n")}\n`;
}

async function draft(csv, options = {}) {
  const uri = join(scratchFolder(), "rows.csv");
  writeFileSync(uri, csv);
  const notes = [];
  const text = await draftExperiment(uri, { label: "y", ...options, onNote: (note) => notes.push(note) });
  const experiment = parseExperiment(parse(text));
  const paramsOf = (id) => experiment.pipeline.find((stage) => stage.id === id)?.params;
  return { text, notes: notes.join("\n"), experiment, paramsOf, ...checkExperiment(experiment, { memoryMb: 1000 }) };
}

const cycle =
  (...cells) =>
  (row) =>
    cells[row % cells.length];

describe("columns", () => {
  test.each([
    ["n", (row) => 1000 + ((row * 7) % 200), "row numbers"],
    ["Unnamed: 0", (row) => row % 100, "index"],
    ["customerID", (row) => (row * 7919) % 100_003, "an id"],
    ["key", (row) => `k${row}`, "an id"],
    ["sampled", (row) => Math.floor(row / 0.7), "row numbers"],
    ["shuffled", (row) => Math.floor(((row * 7) % 200) / 0.15), "row numbers"],
    ["sparse", (row, random) => row * 1000 + random.nextInt(1000), "row numbers"],
    ["gappy", (row) => (row % 50 ? row : ""), "row numbers"],
    ["customerid", (_, random) => random.nextInt(1e9), "an id"],
    ["invoice_no", (_, random) => random.nextInt(1e9), "an id"],
    ["Unnamed: 0.1", (_, random) => random.nextInt(1e6), "index"],
    ["same", () => "a", "never changes"],
    ["none", () => "", "empty"],
  ])("%s is left out", async (name, cellOf, reason) => {
    const { notes, text, paramsOf } = await draft(csvWith({ [name]: cellOf }));
    expect(notes).toMatch(new RegExp(`left out "${name}": .*${reason}`));
    expect(text).toMatch(new RegExp(`# Left out:\n# .*${name}.*${reason}`));
    expect(paramsOf("table")).toEqual({ numberCols: ["x"], outputCol: "table" });
  });

  test.each([
    ["year", (row) => 1800 + ((row * 7) % 200), "numberCols"],
    ["paid", (row) => row * row, "numberCols"],
    ["area", (row) => 500 + ((row * 7) % 200), "numberCols"],
    ["unique", (_, random) => random.nextInt(1e9), "numberCols"],
    ["index", (_, random) => random.nextInt(60), "numberCols"],
    ["fold", (_, random) => random.nextDouble(), "numberCols"],
    ["lines_of_code", (_, random) => random.nextInt(300), "numberCols"],
    ["term", cycle("36 months", "60 months"), "categoryCols"],
    ["rooms", cycle(1, 2, "3+"), "categoryCols"],
    ["ticket", (row) => `C${row % 25}`, "categoryCols"],
    ["fee", cycle("$1.50", "NA", "$20.00"), "numberCols"],
    ["agent", cycle("007", "008", "013"), "categoryCols"],
    ["store_id", cycle(12, 40, 7), "categoryCols"],
    ["plan", cycle("pay as you go", "two year contract"), "categoryCols"],
  ])("%s is used", async (name, cellOf, list) => {
    expect((await draft(csvWith({ [name]: cellOf }))).paramsOf("table")[list]).toContain(name);
  });

  test("short texts that seldom repeat are text", async () => {
    const note = (row) => `${row % 2 ? "good" : "bad"}${row % 5 ? ` w${row}` : ""}`;
    expect((await draft(csvWith({ note }))).paramsOf("terms").inputCols).toEqual(["note"]);
  });

  test("a copy of the label, repeated ids and numbered times are warned of", async () => {
    const columns = {
      y: cycle(0, 1),
      outcome: cycle("kept", "lost"),
      user_id: (row) => row % 21,
      timestamp: (row) => row * 60,
    };
    const { notes } = await draft(csvWith(columns));
    expect(notes).toContain('"outcome" gives "y" away');
    expect(notes).toMatch(/rows share their "user_id".*groupCol/);
    expect(notes).toMatch(/time order of "timestamp".*optimistic/);
  });

  test("names that YAML would misread, and names that stages would take, are kept apart", async () => {
    const names = ["a: #b", "null", "1e3", "line\u2028break", "Table", "scaled"];
    const { paramsOf } = await draft(
      csvWith(Object.fromEntries(names.map((name) => [name, (_, random) => random.nextDouble()]))),
    );
    expect(paramsOf("table")).toEqual({ numberCols: ["x", ...names], outputCol: "table_" });
  });
});

describe("the label", () => {
  test("--task settles the task either way", async () => {
    const graded = csvWith({ y: cycle(1, 2, 3) });
    expect((await draft(graded)).notes).toContain("taken to be classification");
    const { experiment, notes } = await draft(graded, { task: "regression" });
    expect([experiment.evaluator.type, notes.includes("taken to be")]).toEqual(["RegressionEvaluator", false]);
    expect((await draft(csvWith({ y: cycle(0.5, 1, 1.5) }), { task: "classification" })).text).toContain(
      "has 3 classes",
    );
  });

  test("spellings of a word are one class, but single letters stay apart", async () => {
    const { experiment, text } = await draft(csvWith({ y: cycle("yes", "no", "Yes", "NO", "yes", "no", "a", "A") }));
    expect(experiment.data.replace).toEqual({ y: { Yes: "yes", NO: "no" } });
    expect(text).toContain("has 4 classes");
  });

  test("any word for a missing value among numbered classes is dropped", async () => {
    const { experiment } = await draft(csvWith({ y: cycle(1, 2, 1, 2, "-") }));
    expect(experiment.data).toMatchObject({ replace: { y: { "-": "" } }, dropMissing: ["y"], types: { y: "string" } });
  });

  test("--positive names the class of the metrics", async () => {
    const { experiment } = await draft(csvWith({ y: cycle("lost", "won") }), { positive: "Lost" });
    expect(experiment.evaluator.params.positiveLabel).toBe("lost");
    expect(experiment.metrics).toContain("areaUnderPR");
  });

  test.each([
    [cycle("lost", "won"), { positive: "wom" }, 'has no class "wom". Did you mean "won"?'],
    [cycle(0, 1), { positive: "1", task: "regression" }, "regression has none"],
    [cycle("lost", "won"), { task: "regression" }, 'holds text, such as "lost"'],
    [(row) => row / 7, { task: "classification" }, "too many for classes"],
    [cycle("yes", "NA"), {}, "never changes"],
    [() => "", {}, "has no value in any row"],
  ])("what cannot be learnt is refused: %#", async (y, options, message) => {
    await expect(draft(csvWith({ y }), options)).rejects.toThrow(message);
  });
});

describe("presets", () => {
  const csv = csvOf(mixedRows(), ["x0", "gappy", "colour", "flag", "text", "answer"]);

  test("each searches more than the last, and says how long it may take", async () => {
    const drafts = await Promise.all(["fast", "good", "best"].map((preset) => draft(csv, { label: "answer", preset })));
    const [fast, good, best] = drafts.map(({ estimate }) => estimate.fits);
    expect([fast < good, good < best]).toEqual([true, true]);
    for (const { text, experiment } of drafts)
      expect([experiment.blend, text]).toEqual([expect.anything(), expect.stringContaining("may take")]);
  });

  test("spark has only Spark's stages, and no blend", async () => {
    const { tuning, experiment } = await draft(csv, { label: "answer", preset: "spark" });
    const others = flatten(tuning.estimator).filter(({ declaration }) => !declaration.spark);
    expect([others.map(({ uid }) => uid), experiment.blend]).toEqual([["model"], undefined]);
  });

  test("spark hashes booleans, which Spark's StringIndexer refuses", async () => {
    const { paramsOf } = await draft(csv, { label: "answer", preset: "spark" });
    expect([paramsOf("index").inputCols, paramsOf("flags").inputCols]).toEqual([["colour"], ["flag"]]);
  });

  test.each(PRESET_NAMES.filter((preset) => preset !== "best"))(
    "a model of %s answers blanks and new categories",
    async (preset) => {
      const { fanfold, json, write, path } = warmWorkspace();
      write("table.csv", csvOf(mixedRows(), ["x0", "x1", "colour", "flag", "answer"]));
      write("later.csv", "x0,x1,colour,flag\n3,0,mauve,true\n-3,,,\n");
      await fanfold("init", "table.csv", "--label", "answer", "--preset", preset, "--positive", "no", "-o", "e.yaml");
      useThreeFolds(path("e.yaml"));
      const { runId, failures } = await json("tune", "e.yaml");
      const rows = (await fanfold("predict", runId, "later.csv", "--json")).stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
      expect([failures, rows.map(({ prediction }) => prediction)]).toEqual([[], ["yes", "no"]]);
      expect(rows.map(({ probability }) => probability[1] > 0.5)).toEqual([true, false]);
    },
  );
});

describe("odd shapes run without a failure", () => {
  const noise = (_, random) => random.nextGaussian().toFixed(3);
  test.each([
    ["four rows", csvWith({ y: cycle("a", "b") }, 4)],
    ["three rows of numbers", csvWith({ y: (row) => row * 1.5 }, 3)],
    [
      "a class of one row",
      csvWith({ y: (row) => (row === 7 ? "rare" : ["a", "b"][row % 2]), c: cycle("p", "q", "r") }, 60),
    ],
    [
      "more columns than rows",
      csvWith(Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`c${at}`, noise])), 30),
    ],
    ["many classes", csvWith({ x: (row) => (row % 40) + 0.5, y: (row) => `c${row % 40}` }, 200)],
    [
      "only text, for a number",
      csvWith({ x: (row) => `item ${row} is ${row % 2 ? "dear" : "cheap"}`, y: (row) => 0.5 + (row % 2) + row / 1000 }),
    ],
  ])("%s", async (_, csv) => {
    const { fanfold, json, write, path } = warmWorkspace();
    write("table.csv", csv);
    expect(await fanfold("init", "table.csv", "--label", "y", "-o", "e.yaml")).toMatchObject({ code: 0 });
    useThreeFolds(path("e.yaml"));
    const { failures, blend } = await json("tune", "e.yaml");
    expect([failures, Number.isFinite(blend.avgMetric)]).toEqual([[], true]);
  });
});
