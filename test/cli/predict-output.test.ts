import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { LogisticRegression, Pipeline, readData, VectorAssembler } from "../../shared/index.ts";
import { csvOf } from "../support/command.ts";
import { mixedData, mixedRows } from "../support/mixed-data.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const assemble = new VectorAssembler({ inputCols: ["x0", "x1"], outputCol: "pair" });
const learner = new LogisticRegression({ featuresCol: "pair", labelCol: "answer" });
const model = await new Pipeline({ stages: [assemble, learner] }).fit(mixedData());

async function withModel() {
  const space = warmWorkspace();
  await model.save(space.path("model"));
  return space;
}

const linesOf = (text) => text.trimEnd().split("\n");

test("reads stdin, keeps ids as they are written, and gives each bad line its reason", async () => {
  const { launch } = await withModel();
  const { child, ended } = launch("predict", "model", "--keep", "id,note", "--reasons");
  child.stdin.end("id,x0,x1,note\n007,3,0,=1+1\n008,high,0,\n009,1\n,,,\n010,-3,0,last\n");
  const { code, stdout, stderr } = await ended;
  expect(code).toBe(0);
  expect(linesOf(stdout)).toEqual([
    "id,note,prediction,probability_no,probability_yes,error",
    expect.stringMatching(/^007,'=1\+1,yes,0\.\d+,0\.\d+,$/),
    '008,,,,,"stdin, line 3: column ""x0"": ""high"" is not a number."',
    expect.stringMatching(/^,,,,,"stdin, line 4: the line has 2 fields/),
    expect.stringMatching(/^,,,,,"stdin, line 5: column ""x0"" holds a missing value/),
    expect.stringMatching(/^010,last,no,/),
  ]);
  expect(stderr).toContain("3 of 5 rows got no prediction");
});

test("CSV, JSON lines and Parquet hold the same rows, over many blocks and row groups", async () => {
  const { write, fanfold, path } = await withModel();
  const some = mixedRows(100);
  const rows = Array.from({ length: 45_000 }, (_, id) => ({
    ...some[id % 100],
    id,
    x1: id % 997 ? some[id % 100].x1 : "",
  }));
  write("long.csv", csvOf(rows, ["id", "x0", "x1"]));
  for (const name of ["out.csv", "out.jsonl", "deep/out.parquet"]) {
    const { stdout, stderr } = await fanfold("predict", "model", "long.csv", "--keep", "id", "-o", name);
    expect(stdout).toBe("");
    expect(stderr).toContain(`46 of 45,000 rows got no prediction`);
  }
  const summary = (all) =>
    all.map((row) => `${row.id} ${row.prediction} ${row.probability_yes ?? row.probabilities?.yes}`).join();
  const lines = linesOf(readFileSync(path("out.jsonl"), "utf8")).map((line) => JSON.parse(line));
  expect(lines.every(({ id, prediction }, at) => id === String(at) && (prediction === null) === (at % 997 === 0))).toBe(
    true,
  );
  expect(lines[997 * 45].error).toMatch(`long.csv, line ${997 * 45 + 2}: `);
  for (const name of ["out.csv", "deep/out.parquet"])
    expect(summary((await readData(path(name))).collect()) === summary(lines), name).toBe(true);
});

test("JSON rows may nest, spell a name in their own way, and have long ids", async () => {
  const { write, fanfold } = await withModel();
  const predict = async (text) => {
    write("new.jsonl", text);
    const { stdout, stderr } = await fanfold("predict", "model", "new.jsonl", "--json", "--keep", "user.id");
    return { lines: linesOf(stdout), stderr };
  };
  const row = '{"user": {"id": 9007199254740993}, "x0": 1, "x1": 2, "items": [{"a": 1}]}\n';
  const { lines } = await predict(row + row.replace("x0", "X0"));
  expect(lines[0]).toMatch(/^\{"user.id":9007199254740993,"prediction":"(yes|no)"/);
  expect(lines[1]).toBe(lines[0]);
  expect((await predict(row)).lines).toEqual([lines[0]]);
  expect((await predict(row.replace("x1", "y1"))).stderr).toContain('no row has "x1", so it is missing in all');
});

test("a file without rows gives a header, and a failure leaves the last output as it was", async () => {
  const { write, fanfold, path } = await withModel();
  write("none.csv", "x0,x1\n");
  await fanfold("predict", "model", "none.csv", "-o", "out/p.csv");
  await fanfold("predict", "model", "none.csv", "-o", "p.parquet");
  expect((await readData(path("p.parquet"))).columns).toEqual([
    "prediction",
    "probability_no",
    "probability_yes",
    "error",
  ]);
  write("broken.json", '[{"x0": 1, "x1": 2},\n{"x0": oops}]\n');
  expect(await fanfold("predict", "model", "broken.json", "-o", "out/p.csv")).toMatchObject({ code: 2 });
  expect(readdirSync(path("out"))).toEqual(["p.csv"]);
  expect(readFileSync(path("out/p.csv"), "utf8")).toBe("prediction,probability_no,probability_yes\n");
});

test.each([
  [["-o", "rows.csv"], "would replace the data"],
  [["-o", "p.csv", "--keep", "nothing"], 'there is no column "nothing"'],
  [["-o", "p.csv", "--json", "--keep", "prediction"], "is also the name of an output"],
])("%j is refused", async (flags, message) => {
  const { fanfold, path } = await withModel();
  const { code, stderr } = await fanfold("predict", "model", "rows.csv", ...flags);
  expect([code, stderr, existsSync(path("p.csv"))]).toEqual([2, expect.stringContaining(message), false]);
});
