// A report and a run's progress stay readable with hundreds of candidates.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { reportHtml } from "../../../console/report-html.ts";
import { serveConsole } from "../../../console/server.ts";
import { localService } from "../../api/support.ts";
import { widened } from "../../support/wide-report.ts";
import { launchChromium, openPage } from "./chromium.ts";

const { service, runner, folder, experiment, finishedRun } = localService();
const browser = await launchChromium();
const evaluator = { type: "MulticlassClassificationEvaluator", params: { metricName: "logLoss" } };
const real = await finishedRun({ grid: { "assemble.inputCols": [["x0"], ["x1"]] }, evaluator, blend: true });

const card = (page, name) => page.getByRole("region", { name, exact: true });
const overflowOf = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

describe.skipIf(!browser)("in Chromium", () => {
  test.each([
    [40, 1280],
    [400, 375],
  ])("a report of %i named learners at %i px names the best, and plots the blend's loss", async (count, width) => {
    const report = widened(real, count);
    const path = join(folder, "wide.html");
    writeFileSync(path, reportHtml(report));
    const page = await openPage(browser, pathToFileURL(path).href, { viewport: { width, height: 800 } });
    const [losses, names] = ["The blend's logLoss by the fits spent", "model.choice"].map((name) =>
      page.getByRole("img", { name }),
    );
    await Promise.all([losses.waitFor(), names.waitFor()]);
    expect(await losses.locator("circle").count()).toBe(report.blend.byFits.length);
    const best = report.candidates.toSorted((a, b) => a.rank - b.rank).slice(0, 50);
    expect(await names.locator('[data-mark="y-axis tick label"] text').allTextContents()).toEqual(
      best.map(({ params }) => params["model.choice"]),
    );
    const name = await card(page, "Ranking").getByRole("cell", { name: "boosted0" }).boundingBox();
    expect(name.x).toBeLessThan(width / 2);
    expect(await card(page, "Result").textContent()).toContain("Longest path42.3 s");
    expect(await card(page, "Blend").textContent()).toContain("A second layer gives 50% of each answer");
    const rows = card(page, "Blend").locator("tbody tr");
    expect(await rows.count()).toBe(10 + 1);
    await page.getByRole("button", { name: "Show all 25 members" }).click();
    await expect.poll(() => rows.count()).toBe(25 + 1);
    expect(await overflowOf(page)).toBe(0);
  });

  test.each([
    [60, 1280, 60],
    [400, 375, 0],
  ])("the progress of %i candidates at %i px has a square for each fit", async (count, width, numNamed) => {
    runner.holding = true;
    const grid = { "lr.maxIter": Array.from({ length: count }, (_, at) => at + 1) };
    const validation = { type: "CrossValidator", params: { numFolds: 10 } };
    const { runId } = await service.start(experiment({ grid, validation, limits: { maxFits: 4000 } }), {
      origin: "api",
    });
    const server = await serveConsole({ service, label: "local" });
    onTestFinished(server.close);
    const page = await openPage(browser, server.url, { viewport: { width, height: 800 } });
    await page.locator(`a[href$="${runId}"]`).first().click();
    const squares = page.getByRole("img", { name: `${10 * count} waiting` });
    await squares.waitFor();
    expect([await squares.locator(".fit").count(), await squares.locator("b").count()]).toEqual([10 * count, numNamed]);
    expect(await overflowOf(page)).toBe(0);
  });
});
