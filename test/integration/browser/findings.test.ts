// The report's cards about the saved model, and the explanation of a prediction.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { formatRate, formatScore, formatShare } from "../../../console/page/format.ts";
import { reportHtml } from "../../../console/report-html.ts";
import { serveConsole } from "../../../console/server.ts";
import { promoteRun } from "../../../shared/run/named-models/promotion.ts";
import { localService } from "../../api/support.ts";
import { launchChromium, openPage } from "./chromium.ts";

const { service, store, folder, finishedRun } = localService();
const browser = await launchChromium();
const report = await finishedRun({
  grid: { "assemble.inputCols": [["x0"], ["x1"]] },
  evaluator: { type: "MulticlassClassificationEvaluator", params: { metricName: "logLoss" } },
  metrics: ["accuracy"],
  blend: true,
  threshold: "f1",
});

const card = (page, name) => page.getByRole("region", { name, exact: true });
const rowsOf = (page, name) =>
  card(page, name)
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => Array.from(row.cells, (cell) => cell.textContent.trim())));

async function expectAccessible(page) {
  await page.evaluate(axe.source);
  // Preloading would fetch style sheets, which the page's policy forbids.
  const { violations } = await page.evaluate("axe.run({ preload: false })");
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0);
}

describe.skipIf(!browser)("in Chromium", () => {
  test.each([
    [375, "dark"],
    [1280, "light"],
  ])("at %i px and %s, a report shows the blend, its columns, curves and threshold", async (width, colorScheme) => {
    const path = join(folder, "report.html");
    writeFileSync(path, reportHtml(report));
    const page = await openPage(browser, pathToFileURL(path).href, { viewport: { width, height: 800 }, colorScheme });
    for (const name of ["ROC curve", "Precision-recall curve", "Calibration"])
      await page.getByRole("img", { name }).waitFor();
    const { blend, bestMetric, columnImportance, threshold, classMetrics } = report;
    expect((await card(page, "Result").locator(".value").allTextContents()).slice(0, 2)).toEqual(
      [blend.avgMetric, bestMetric].map((score) => formatScore(score)),
    );
    expect((await rowsOf(page, "Blend")).map(([, weight]) => weight)).toEqual(
      [...blend.members, { weight: 1 }].map(({ weight }) => formatShare(weight)),
    );
    expect(await rowsOf(page, "Which columns mattered")).toEqual(
      columnImportance.map(({ column, importance }) => [column, formatScore(importance)]),
    );
    expect((await rowsOf(page, "Thresholds")).map((row) => row.slice(0, 2))).toContainEqual([
      `${threshold.threshold} saved`,
      formatRate(threshold.precision),
    ]);
    expect((await rowsOf(page, "Precision and recall by class")).map((row) => row[3])).toEqual(
      classMetrics.map(({ recall }) => formatRate(recall)),
    );
    await expectAccessible(page);
  });

  test("the form says why a row got its prediction", async () => {
    await promoteRun(store, "line", report.runId);
    const server = await serveConsole({ service, label: "local" });
    onTestFinished(server.close);
    const page = await openPage(browser, server.url, { viewport: { width: 375, height: 800 } });
    await page.getByRole("link", { name: "Models" }).click();
    await page.getByRole("link", { name: "line", exact: true }).first().click();
    await page.getByLabel("x0").fill("3");
    await page.getByLabel("x1").fill("0");
    await page.keyboard.press("Enter");
    await page.getByText("the contributions add up to the probability of 1").waitFor();
    const [[first, largest], [second, other]] = await rowsOf(page, "Try it");
    expect([first, Number(largest) > 0, second, Number(other)]).toEqual(["x0", true, "x1", 0]);
    await expectAccessible(page);
  });
});
