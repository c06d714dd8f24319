import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { formatScore } from "../../../console/page/format.ts";
import { reportHtml } from "../../../console/report-html.ts";
import { serveConsole } from "../../../console/server.ts";
import { DEFAULT_PRICES, formatUsd } from "../../../shared/base/cost.ts";
import { localService, ROWS } from "../../api/support.ts";
import { launchChromium, openPage } from "./chromium.ts";

const MARKUP = "</script><!--<img src=x onerror=alert(1)>";
const LABEL = "<b>class</b>";
const CLASSES = ["<i>no</i>", "<u>yes</u> & $&"];
const INJECTED = "main img, main u, main b b, main i:not(.fit)";
const NARROW = { viewport: { width: 360, height: 700 }, colorScheme: "dark" };

const { service, runner, folder, experiment, finishedRun } = localService();
const server = await serveConsole({ service, label: MARKUP });
afterAll(server.close);
const browser = await launchChromium();

const button = (page, name) => page.getByRole("button", { name, exact: true });
const card = (page, name) => page.getByRole("region", { name, exact: true });
const rankingColumn = (page, at) => card(page, "Ranking").locator(`tbody td:nth-child(${at})`).allTextContents();
const overflowOf = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
const soon = (read) => expect.poll(read, { timeout: 60_000 });

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await file.path());
}

function openFile(name, html, options?) {
  writeFileSync(join(folder, name), html);
  return openPage(browser, pathToFileURL(join(folder, name)).href, { offline: true, ...options });
}

async function expectMarkupAsText(page) {
  await card(page, "Confusion matrix").waitFor();
  expect(await page.locator("h1").textContent()).toBe(MARKUP);
  expect(await card(page, "Confusion matrix").getByRole("rowheader").allTextContents()).toEqual(CLASSES);
  expect(await page.locator(INJECTED).count()).toBe(0);
}

describe.skipIf(!browser)("in Chromium", () => {
  test("a user goes from an upload to a prediction, and markup stays text", async () => {
    const page = await openPage(browser, server.url);
    await page.getByRole("link", { name: "Start your first run" }).click();
    expect(page.url()).not.toContain("token");
    expect(await page.getByRole("banner").textContent()).toContain(MARKUP);

    const csv = [["x0", "x1", LABEL], ...ROWS.map(({ x0, x1, label }) => [x0, x1, CLASSES[label]])].join("\n");
    await page
      .getByLabel("Upload a file")
      .setInputFiles({ name: "<img src=x>.csv", mimeType: "text/csv", buffer: Buffer.from(csv) });
    await page.getByLabel("Column to predict").selectOption(LABEL);
    await page.getByLabel("Positive class").fill(CLASSES[0]);
    await button(page, "Draft an experiment").click();
    await page.getByText(/candidates × 10 folds/).waitFor();
    const drafted = () => page.getByRole("textbox", { name: "Experiment" }).inputValue();
    expect(await drafted()).toMatch(/blend: \{ secondLayer: true.*positiveLabel/s);
    expect(await page.getByRole("list", { name: "Notes on the draft" }).textContent()).toContain("may take");
    await page.getByLabel("CPU minutes").fill("0.05");
    await button(page, "Replace the experiment with a draft").click();
    await expect.poll(drafted, { timeout: 60_000 }).toContain("Drafted with --cpu-minutes 0.05");
    await page.getByLabel("Positive class").clear();
    await page.getByLabel("Preset").selectOption("spark");
    await button(page, "Replace the experiment with a draft").click();
    await page.getByText(/candidates × 5 folds/).waitFor();
    expect(await page.locator(INJECTED).count()).toBe(0);

    const editor = page.getByRole("textbox", { name: "Experiment" });
    const draft = (await editor.inputValue()).replace(/^name: .*/m, `name: "${MARKUP}"`);
    await editor.fill(draft.replace("numFolds", "numFold"));
    const line = draft.split("\n").findIndex((text) => text.includes("numFolds")) + 1;
    await button(page, `Go to line ${line}`).click();
    expect(await page.locator(".faulty .callout").textContent()).toContain('Did you mean "numFolds"');
    expect(await button(page, "Start run").isDisabled()).toBe(true);
    await page.keyboard.type("numFolds");
    await button(page, "Show as JSON").click();
    expect(JSON.parse(await editor.inputValue()).name).toBe(MARKUP);
    await button(page, "Show as YAML").click();
    expect(await editor.inputValue()).toBe(draft);

    runner.holding = true;
    await button(page, "Start run").click();
    await page.getByRole("img", { name: /0 done, 0 failed, [1-9]\d+ waiting/ }).waitFor();
    await button(page, "Cancel run").click();
    await button(page, "Resume run").waitFor();
    runner.holding = false;
    await button(page, "Resume run").click();

    await expectMarkupAsText(page);
    const report = await service.report(page.url().split("/").at(-1));
    const ranked = report.candidates.toSorted((a, b) => a.rank - b.rank).slice(0, 15);
    expect(await rankingColumn(page, 2)).toEqual(ranked.map(({ avgMetric }) => formatScore(avgMetric)));
    await page.getByLabel("linear.regParam (log scale)").waitFor();
    expect((await download(page, "Download model")).subarray(0, 2).toString()).toBe("PK");
    await expectMarkupAsText(await openFile("saved.html", await download(page, "Save report")));

    await page.getByLabel("Model name").fill("first");
    await button(page, "Promote").click();
    await page.getByLabel("x0").fill("3");
    await page.getByLabel("x1").fill("-4");
    await page.keyboard.press("Enter");
    await soon(() => page.locator("output b").allTextContents()).toEqual([CLASSES[1]]);
    await page.getByRole("link", { name: "Runs" }).click();
    await page.getByRole("link", { name: MARKUP }).waitFor();
  }, 300_000);

  test("on a stack, the ceiling on cost is shown before the start", async () => {
    const lambda = { memoryMb: 1769, timeoutSeconds: 900, prices: DEFAULT_PRICES };
    const capacity = vi.spyOn(runner, "capacity").mockResolvedValue({ memoryMb: 3008, lambda });
    onTestFinished(() => capacity.mockRestore());
    const page = await openPage(browser, server.url, NARROW);
    await page.getByRole("link", { name: "New run" }).click();
    await page.getByRole("textbox", { name: "Experiment" }).fill(JSON.stringify(experiment()));
    await page.getByText(formatUsd((await service.validate(experiment())).costCeilingUsd)).waitFor();
    expect(await overflowOf(page)).toBe(0);
  });

  test("a run that failed says why", async () => {
    const assemble = experiment().pipeline[0];
    const pipeline = [assemble, { type: "NaiveBayes" }];
    const { message } = await finishedRun({ name: "doomed", pipeline, grid: {} }).catch((error) => error);
    const page = await openPage(browser, server.url);
    await page.getByRole("link", { name: "doomed" }).click();
    expect(await page.getByRole("alert").textContent()).toBe(message);
  });

  test("without the token, the page says how to get it", async () => {
    const page = await openPage(browser, new URL(server.url).origin);
    expect(await page.getByRole("alert").textContent()).toContain("Open the link that fanfold console printed");
  });

  test("the report of one candidate on one split opens as a file", async () => {
    const report = await finishedRun({ grid: {}, validation: { type: "TrainValidationSplit" } });
    const page = await openFile("single.html", reportHtml(report));
    expect(await rankingColumn(page, 2)).toEqual([formatScore(report.bestMetric)]);
  });

  test("a report of 5,000 candidates stays small, fits a phone and works by keyboard", async () => {
    const real = await finishedRun({
      pipeline: [experiment().pipeline[0], { id: "lr", type: "LinearRegression" }],
      evaluator: { type: "RegressionEvaluator" },
      metrics: ["r2"],
      test: experiment().data,
      promote: { name: "wide" },
      validation: { type: "CrossValidator", params: { trainScores: true, outerFolds: 2 } },
    });
    const candidates = Array.from({ length: 5000 }, (_, at) => ({
      ...real.candidates[0],
      params: {
        "lr.regParam": 10 ** (-at / 1000),
        "lr.elasticNetParam": (at % 7) / 7,
        [`lr.${MARKUP}`]: `${MARKUP}${at % 3}`,
      },
      rank: at + 1,
      avgMetric: at < 4990 ? 1 + at / 1000 : null,
      error: at < 4990 ? undefined : MARKUP,
      stopped: at >= 3000 && at < 4990 ? "clearly behind" : undefined,
    }));
    const seconds = candidates.map((_, at) => at);
    const report = {
      ...real,
      candidates,
      bestIndex: 0,
      oneStandardErrorIndex: 4,
      failures: [{ cause: MARKUP, candidates: seconds.slice(4990) }],
      warnings: [MARKUP],
      timing: { fitSeconds: seconds, scoreSeconds: seconds },
      cost: { usd: 1.25, usage: { invocation: 15_000 } },
    };
    const page = await openFile("wide.html", reportHtml(report), NARROW);
    await card(page, "Residuals").locator("svg").waitFor();
    const headline = await card(page, "Result").textContent();
    for (const part of ["Nested estimate", "Test score", "Baseline", "$1.25", "Simpler choice", "wide, version 1"]) {
      expect(headline).toContain(part);
    }
    expect(await card(page, "Failures").textContent()).toContain(`10 candidates ${MARKUP}`);
    expect(await page.locator(INJECTED).count()).toBe(0);
    expect(await page.locator("*").count()).toBeLessThan(6000);
    expect(await overflowOf(page)).toBe(0);

    await button(page, "Next").press("Enter");
    await soon(async () => (await rankingColumn(page, 1))[0]).toBe("16");
    await page.getByRole("button", { name: "Rank" }).press("Space");
    await soon(async () => (await rankingColumn(page, 1))[0]).toBe("5000");
    await page.getByLabel("Show").selectOption("stopped early");
    await page.getByText("1 to 15 of 1,990").waitFor();
    await page.getByLabel("Down").selectOption(`lr.${MARKUP}`);
    await soon(() => card(page, "Two params together").getByRole("rowheader").count()).toBe(3);
  });
});
