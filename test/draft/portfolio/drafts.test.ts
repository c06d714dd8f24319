// What a budget drafts, and what the drafted runs then do.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { Random } from "../../../shared/base/random.ts";
import { draftExperiment } from "../../../shared/draft/draft.ts";
import { PORTFOLIO } from "../../../shared/draft/portfolio/portfolio.ts";
import { projectOnStack } from "../../../shared/draft/projection.ts";
import { readData } from "../../../shared/index.ts";
import { checkExperiment } from "../../../shared/run/estimate.ts";
import { parseExperiment } from "../../../shared/run/experiment/schema.ts";
import { csvOf } from "../../support/command.ts";
import { warmWorkspace } from "../../support/warm-command.ts";

function csvFrom(rowOf, count, seed = 1) {
  const random = new Random(seed);
  const rows = Array.from({ length: count }, (_, row) => rowOf(random, row));
  return csvOf(rows, Object.keys(rows[0]));
}

const priced = (random) => {
  const [area, rooms, town] = [30 + 100 * random.nextDouble(), 1 + random.nextInt(6), random.nextInt(40)];
  const y = Math.exp(area / rooms / 40 + Math.sin(town) + 0.2 * random.nextGaussian());
  return { area: area.toFixed(1), rooms, town: `t${town}`, y: y.toFixed(3) };
};

async function drafted(csv, options) {
  const { write, path } = warmWorkspace();
  write("t.csv", csv);
  const notes = [];
  const text = await draftExperiment(path("t.csv"), { label: "y", ...options, onNote: (note) => notes.push(note) });
  const experiment = parseExperiment(parse(text));
  const { fits } = checkExperiment(experiment, { memoryMb: 1000 }).estimate;
  return { text, experiment, fits, notes: notes.join("\n"), candidates: experiment.pipeline.at(-1).params.stages };
}

describe("a budget", () => {
  const csv = csvFrom(priced, 2000);

  test("takes the start of what a wider one takes, with the same params and folds", async () => {
    const drafts = await Promise.all([0.001, 0.1, 0.5, 1000].map((cpuMinutes) => drafted(csv, { cpuMinutes })));
    expect(drafts[0].candidates.map(({ id }) => id)).toEqual(["boosted"]);
    for (const [at, wider] of drafts.slice(1).entries()) {
      const { candidates, experiment } = drafts[at];
      expect(wider.candidates.length).toBeGreaterThan(candidates.length);
      expect(wider.candidates.slice(0, candidates.length)).toEqual(candidates);
      expect(wider.experiment.pipeline.slice(0, experiment.pipeline.length - 1)).toEqual(
        experiment.pipeline.slice(0, -1),
      );
      expect(wider.experiment.validation).toMatchObject(experiment.validation);
    }
    // Only a budget that pays for the whole list twice repeats the folds.
    expect(drafts.map(({ experiment }) => experiment.validation.params.repeats)).toEqual([
      undefined,
      undefined,
      undefined,
      2,
    ]);
    // All but the entries for text and for wide tables apply to this one.
    const applying = PORTFOLIO.filter(({ when }) => !["sparse", "text", "wide"].includes(when));
    expect(drafts[3].candidates.map(({ id }) => id).sort()).toEqual(applying.map(({ id }) => id).sort());
  });

  test("`best` is hundreds of fits in a draft that can be read, which says what they take and cost", async () => {
    const { text, fits, notes } = await drafted(csv, { preset: "best" });
    expect([fits >= 200, text.split("\n").length < 170]).toEqual([true, true]);
    expect(text).toMatch(/# The run may take about \d+ \w+ on this machine's \d+ cores?/);
    for (const said of [text, notes])
      expect(said).toMatch(
        new RegExp(`its ${fits} fits are projected to take about \\d+ seconds, and to cost about \\$0\\.\\d+`),
      );
  });

  test("that is wider reuses every fit of the narrower run", async () => {
    const { write, fanfold, json, path } = warmWorkspace();
    write("t.csv", csvFrom(priced, 120));
    const run = async (minutes) => {
      await fanfold("init", "t.csv", "--label", "y", "--cpu-minutes", minutes, "-o", `${minutes}.yaml`);
      const report = await json("tune", `${minutes}.yaml`);
      return { ...report, stages: parse(readFileSync(path(`${minutes}.yaml`), "utf8")).pipeline.length };
    };
    const [narrow, wide] = [await run("0.002"), await run("0.02")];
    expect([wide.numFits > narrow.numFits, wide.stages > narrow.stages, wide.failures]).toEqual([true, true, []]);
    expect(wide.timing.reusedFits).toBe(narrow.numFits);
  });

  test.each([
    [["--cpu-minutes", "0"], "must be a number above 0"],
    [["--cpu-minutes", "lots"], "must be a number above 0"],
    [["--cpu-minutes", "1", "--preset", "spark"], "Leave out one of the two flags"],
  ])("%j is refused", async (flags, message) => {
    expect(await warmWorkspace().fanfold("init", "rows.csv", "--label", "answer", ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

test("a projection counts the Map's start and its rate, and a second wave of fits", () => {
  const secondsFor = (fits) => projectOnStack({ fits, cpuSeconds: 4 * fits, longestPathSeconds: 4 }).seconds;
  expect(secondsFor(100)).toBeCloseTo(13 + 7 + 1 + (2.5 * 4 + 0.8));
  expect(secondsFor(1000)).toBeCloseTo(13 + 7 + 10 + 2 * (2.5 * 4 + 0.8));
});

test("five columns that matter among 600, in 120 rows, are found by a lasso", async () => {
  const wide = (random) => {
    const x = Array.from({ length: 600 }, () => Number(random.nextGaussian().toFixed(2)));
    const y = 2 * x[3] - 2 * x[50] + 1.5 * x[120] + 1.5 * x[300] - x[444] + random.nextGaussian();
    return { ...Object.fromEntries(x.map((value, at) => [`g${at}`, value])), y: y.toFixed(3) };
  };
  const { write, fanfold, json, path } = warmWorkspace();
  write("t.csv", csvFrom(wide, 120));
  write("new.csv", csvFrom(wide, 300, 2));
  await fanfold("init", "t.csv", "--label", "y", "--preset", "fast", "-o", "e.yaml");
  // The trees and networks take long on so many columns, and the blend gives them next to no weight.
  const draft = parse(readFileSync(path("e.yaml"), "utf8"));
  write("e.json", { ...draft, grid: draft.grid.filter((grid) => grid["model.choice"].includes("lasso")) });
  await json("tune", "e.json");
  expect((await json("evaluate", "latest", "new.csv")).metrics.r2).toBeGreaterThan(0.88);
});

describe("a word among numbered classes", () => {
  const graded = (grades) =>
    csvFrom((random, row) => ({ x: random.nextGaussian(), y: grades[row] ?? [1, 2, 3, 5][row % 4] }), 200);

  test.each([undefined, "classification"])("is a class, with the task %s", async (task) => {
    const { text, notes, experiment } = await drafted(graded(["U", "U", "U"]), { task });
    expect([text, experiment.data.dropMissing]).toEqual([
      expect.stringContaining("has 5 classes, from 200 rows"),
      undefined,
    ]);
    expect(notes).toContain('"U" is a class like the others');
    const { uri, ...options } = experiment.data;
    expect(
      (await readData(uri, options))
        .limit(4)
        .collect()
        .map(({ y }) => y),
    ).toEqual(["U", "U", "U", "5"]);
  });

  test("leaves the known words for a missing value, and a class's other spelling, as they were", async () => {
    const { text, experiment } = await drafted(graded(["U", "NA", "-", "", "2.0", "3.00"]));
    expect(text).toContain("has 5 classes, from 197 rows");
    expect(experiment.data.replace).toEqual({ y: { "-": "", "2.0": "2", "3.00": "3" } });
  });

  test("is missing if the user lists it, or says that the label is a number", async () => {
    for (const options of [{ dataOptions: { missing: ["U"] } }, { task: "regression" }])
      expect((await drafted(graded(["U", "U"]), options)).text).toContain("from 198 rows");
  });

  test("but among amounts it is still missing", async () => {
    const csv = csvFrom((random, row) => ({ x: random.nextGaussian(), y: row === 9 ? "refused" : row + 0.5 }), 200);
    expect((await drafted(csv)).text).toContain("a number, from 199 rows");
  });
});
