// Whoever made a model, the command, the library and `transform` give one answer for a row.
import { cpSync, readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { DataFrame, loadPredictor, readData } from "../../shared/index.ts";
import { csvOf, projectPath } from "../support/command.ts";
import { mixedRows } from "../support/mixed-data.ts";
import { warmWorkspace } from "../support/warm-command.ts";

const fixture = (name) => projectPath(`test/fixtures/${name}`);

async function drafted({ write, fanfold, json }) {
  const rows = mixedRows(150).map(({ id, x0, level, flag, text, answer }) => ({
    price: id % 11 === 0 ? "n/a" : `"${(x0 * 10).toFixed(2).replace(".", ",")}"`,
    zip: ["07030", "10001", "NA", ""][level],
    day: `${1 + (id % 28)}.${1 + (id % 12)}.2024`,
    flag,
    text,
    answer,
  }));
  write("new.csv", csvOf(rows, Object.keys(rows[0])));
  await fanfold("init", "new.csv", "--label", "answer", "--preset", "fast", "-o", "draft.yaml");
  const { modelUri, blend } = await json("tune", "draft.yaml");
  expect(blend).toBeDefined();
  return modelUri;
}

const stored =
  (model, rows) =>
  ({ path }) => {
    cpSync(fixture(rows), path("new.csv"));
    return fixture(model);
  };

function lightGbm({ write }) {
  const { rows } = JSON.parse(readFileSync(fixture("lightgbm/theirs.json"), "utf8"));
  write("new.csv", csvOf(rows, Object.keys(rows[0])));
  return fixture("lightgbm/theirs-multiclass.txt");
}

const sparkCase = "predicting/predict-rewrites-categories/dates";

test.each([
  ["a drafted blend of dates, text and categories", drafted],
  ["the first release's run", stored("format-1/store/runs/finished/model", "format-1/rows.csv")],
  ["the first release's validator", stored("format-1/validator", "format-1/rows.csv")],
  ["Spark's pipeline", stored(`${sparkCase}/model`, `${sparkCase}/input.csv`)],
  ["LightGBM's text model", lightGbm],
])("%s", async (_, prepare) => {
  const space = warmWorkspace();
  const uri = await prepare(space);
  const { stdout, stderr } = await space.fanfold("predict", uri, "new.csv", "--json");
  const lines = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const texts = parse(readFileSync(space.path("new.csv")), { columns: true, cast: (cell) => cell || null });
  expect(lines.filter(({ probabilities }) => probabilities).length, stderr).toBe(texts.length);

  const predictor = await loadPredictor(uri);
  const frame = await readData(space.path("new.csv"), uri.includes(sparkCase) ? { dateOrder: "none" } : {});
  for (const rows of [texts, frame.collect()]) {
    expect(rows.map((row) => predictor.predict(row))).toEqual(lines);
    expect(predictor.predictMany(rows)).toEqual(lines);
  }
  for (const data of [frame, DataFrame.fromRows(frame.collect())]) {
    const output = predictor.model.transform(data).collect();
    expect(output.map(({ probability }) => probability.toArray())).toEqual(lines.map(({ probability }) => probability));
  }
});
