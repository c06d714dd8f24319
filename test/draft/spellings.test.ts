// Numbers, dates and classes as people write them, from init through tune to predict.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { draftExperiment } from "../../shared/draft/draft.ts";
import { readData } from "../../shared/index.ts";
import { momentOf } from "../../shared/stages/feature/table/moments.ts";
import { csvOf } from "../support/command.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const rowsOf = (rowAt) => Array.from({ length: 200 }, (_, row) => rowAt((row * 37) % 200));
const tableOf = (rows) => csvOf(rows, Object.keys(rows[0]));

/** The draft for a column `c`, and that column as the draft's run reads it. */
async function drafted(cellOf, label = "y") {
  const { write, path } = warmWorkspace();
  write("t.csv", tableOf(rowsOf((n) => ({ n: n % 7, c: `"${cellOf(n)}"`, y: n % 2 }))));
  const notes = [];
  const experiment = parse(await draftExperiment(path("t.csv"), { label, onNote: (note) => notes.push(note) }));
  const { uri, ...options } = experiment.data;
  const cells = (await readData(uri, options)).collect().map(({ c }) => c);
  const paramsOf = (id) => experiment.pipeline.find((stage) => stage.id === id)?.params;
  return { cells, options, paramsOf, notes: notes.join("\n") };
}

test.each([
  [(n) => `${n}.5%`, 37.5],
  [(n) => `-${n} %`, -37],
  [(n) => `R$ ${n},25`, 37.25],
  [(n) => `USD ${n}`, 37],
  [(n) => `${n}円`, 37],
  [(n) => `${n}.5 km/l`, 37.5],
  [(n) => `$${n % 9 ? `${n % 100 || 1},500` : n}`, 37500],
  [(n) => (n === 37 ? "unknown" : n + 0.5), null],
  [(n) => (n % 5 === 2 ? "refused" : `${n} kg`), null],
])("a column of numbers is used as one: %#", async (cellOf, second) => {
  const { cells, paramsOf, notes } = await drafted(cellOf);
  expect([cells[1], paramsOf("table").numberCols]).toEqual([second, ["n", "c"]]);
  expect(notes).not.toContain("read as text");
});

test("amounts in several units are not taken for one", async () => {
  const { options } = await drafted((n) => `${n} ${n % 3 ? "kg" : "lb"}`);
  expect([options.types, options.strip]).toEqual([undefined, undefined]);
});

test.each([
  ["20240331", "2024-03-31"],
  ["2024年3月31日", "2024-03-31"],
  ["Mar 2024", "2024-03-01"],
  ["03/2024", "2024-03-01"],
  ["Sun Mar 31 18:05:00 +0200 2024", "2024-03-31T16:05:00Z"],
  ["6:05 PM", "1970-01-01T18:05:00Z"],
  [1711843200, "2024-03-31"],
  [1711843200000, "2024-03-31"],
  ["20240230", "none"],
  ["25:00", "none"],
  ["Room 2024", "none"],
])("%s is the moment %s", (cell, iso) => expect(momentOf(cell)).toBe(Date.parse(iso)));

const dayOf = (n) => new Date(Date.UTC(2024, 0, 1 + n)).toISOString().slice(0, 10);

test.each([
  (n) => dayOf(n).replaceAll("-", ""),
  (n) => (n === 5 ? "NA" : `${n % 24}:${10 + (n % 50)}`),
  (n) => ["0000-00-00", "TBD"][n] ?? dayOf(n),
  (n) => (n === 5 ? "soon" : dayOf(n).split("-").reverse().join("/")),
])("a column of dates is used as one: %#", async (cellOf) => {
  expect((await drafted(cellOf)).paramsOf("dates").inputCols).toEqual(["c"]);
});

test("a rare word among numbered labels is dropped and counted", async () => {
  const { cells, notes } = await drafted((n) => (n === 5 ? "unknown" : n % 3), "c");
  expect([cells.length, new Set(cells)]).toEqual([199, new Set([0, 1, 2])]);
  expect(notes).toContain("left out 1 row");
});

async function tuned(name, content, extra = "") {
  const { fanfold, json, write, path } = warmWorkspace();
  write(name, content);
  const { stderr: notes } = await fanfold("init", name, "--label", "y", "--preset", "fast", "-o", "e.yaml");
  write("e.yaml", readFileSync(path("e.yaml"), "utf8") + extra);
  const report = await json("tune", "e.yaml");
  async function predict(rows) {
    write("later.jsonl", rows.map((row) => JSON.stringify(row)).join("\n"));
    const { code, stdout, stderr } = await fanfold("predict", report.runId, "later.jsonl", "--json");
    expect(code, stderr).toBe(0);
    return JSON.parse(`[${stdout.trim().split("\n")}]`);
  }
  return { notes, report, predict };
}

test("test rows and later rows are read with the draft's units and stray words", async () => {
  const rows = rowsOf((n) => ({
    share: n === 3 ? "unknown" : `${n / 2}%`,
    day: n === 4 ? "TBD" : dayOf(n % 9),
    due: dayOf(n % 40).replaceAll("-", ""),
    y: n / 2,
  }));
  const { report, predict } = await tuned("t.csv", tableOf(rows), "test: { uri: t.csv }\n");
  expect(report.test.metric).toBeLessThan(5);
  const [written, plain, stray, blank] = await predict([
    { share: "80 %", day: dayOf(1), due: "20240102" },
    { share: 80, day: dayOf(1), due: 20240102 },
    { share: "unknown", day: "TBD", due: "NA" },
    { share: null, day: null, due: null },
  ]);
  expect([written.prediction, stray.prediction]).toEqual([plain.prediction, blank.prediction]);
  expect(Math.abs(plain.prediction - 80)).toBeLessThan(5);
});

test("the order of numbered classes is said, and lists of numbers are a vector", async () => {
  const classes = [-2, -1, 5, 10];
  const rows = rowsOf((n) => JSON.stringify({ embedding: [(n % 4) + n / 1000, n % 3], y: classes[n % 4] }));
  const { notes, predict } = await tuned("t.jsonl", rows.join("\n"));
  expect(notes).toContain('the lists in "embedding" are read as vectors');
  expect(notes).toMatch(/probability lists them as "-1", "-2", "10",? (and )?"5"/);
  const answers = await predict(classes.map((_, at) => ({ embedding: [at + 0.1, 0] })));
  expect(answers.map(({ prediction }) => Number(prediction))).toEqual(classes);
  expect(answers.map(({ probability }) => probability.indexOf(Math.max(...probability)))).toEqual([1, 0, 3, 2]);
});
