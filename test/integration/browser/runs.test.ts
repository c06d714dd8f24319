// Working with several runs in the browser, and whether those pages suit a screen reader.
import axe from "axe-core";
import { afterAll, describe, expect, test } from "vitest";
import { formatScore } from "../../../console/page/format.ts";
import { serveConsole } from "../../../console/server.ts";
import { markCancelled } from "../../../shared/run/records.ts";
import { evaluate } from "../../../shared/run/steps/evaluate.ts";
import { localService } from "../../api/support.ts";
import { launchChromium, openPage } from "./chromium.ts";

const MARKUP = "<img src=x>";

const { service, runner, store, experiment, finishedRun } = localService();
const server = await serveConsole({ service, label: "runs" });
afterAll(server.close);
const browser = await launchChromium();

const button = (page, name) => page.getByRole("button", { name, exact: true });
const card = (page, name) => page.getByRole("region", { name, exact: true });
const cellsOf = (page, name) =>
  page
    .getByRole("row")
    .filter({ has: page.getByRole("rowheader", { name }) })
    .getByRole("cell")
    .allTextContents();

async function openRun({ runId }, options?) {
  const page = await openPage(browser, server.url, options);
  await page.locator(`a[href="#/runs/${runId}"]`).click();
  return page;
}

async function expectAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  expect(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
}

describe.skipIf(!browser)("in Chromium", () => {
  test("two runs are ticked and compared", async () => {
    const stiff = await finishedRun({ name: MARKUP, grid: { "lr.regParam": [100], "lr.elasticNetParam": [1] } });
    const free = await finishedRun({ grid: { "lr.regParam": [0.01] } });
    const page = await openPage(browser, server.url, { viewport: { width: 360, height: 700 } });
    await page.getByLabel(`Compare ${stiff.runId}`).check();
    expect(await button(page, "Compare ticked runs").isDisabled()).toBe(true);
    await page.getByLabel(`Compare ${free.runId}`).check();
    await expectAccessible(page);
    await button(page, "Compare ticked runs").click();

    await card(page, "What differs").waitFor();
    expect(await cellsOf(page, "grid.lr.regParam")).toEqual(["[100]", "[0.01]"]);
    expect(await cellsOf(page, "grid.lr.elasticNetParam")).toEqual(["[1]", "–"]);
    expect(await cellsOf(page, "on these folds")).toEqual(["behind", "best"]);
    expect((await cellsOf(page, "areaUnderROC"))[1]).toContain(formatScore(free.bestMetric));
    expect(await page.getByRole("link", { name: MARKUP }).count()).toBe(2);
    expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0);
    await expectAccessible(page);
  });

  test("a run is deleted once that is confirmed, unless a name needs it", async () => {
    const named = await openRun(await finishedRun({ grid: {}, promote: { name: "live" } }));
    await button(named, "Delete run").click();
    await button(named, "Delete for good").click();
    expect(await named.getByRole("alert").textContent()).toContain('version 1 of "live"');

    const { runId } = await finishedRun({ grid: {} });
    const page = await openRun({ runId });
    await button(page, "Delete run").click();
    await button(page, "Keep it").click();
    expect((await service.status(runId)).status).toBe("succeeded");
    await button(page, "Delete run").click();
    await button(page, "Delete for good").click();
    await page.getByRole("heading", { name: "Runs" }).waitFor();
    await expect(service.status(runId)).rejects.toThrow("there is no run");
  });

  test.each(["light", "dark"])("a report of several stages opens on the winner's, in the %s", async (colorScheme) => {
    const stages = [
      { id: "tree", type: "DecisionTreeClassifier" },
      { id: "lr", type: "LogisticRegression" },
    ];
    const { grid, pipeline } = experiment();
    const report = await finishedRun({
      pipeline: [pipeline[0], { id: "model", type: "StageChoice", params: { stages } }],
      grid: { "model.choice": ["tree", "lr"], "tree.maxDepth": [0, 1], ...grid },
    });
    const page = await openRun(report, { colorScheme });
    await page.getByLabel("lr.regParam").first().waitFor();
    expect(await page.getByRole("combobox", { name: "Stage" }).inputValue()).toBe("lr");
    expect(await card(page, "Which params mattered").textContent()).not.toMatch(/model\.choice|tree\./);
    const headings = await card(page, "Ranking").getByRole("columnheader").allTextContents();
    expect(headings[1]).toContain("areaUnderROC");
    expect(headings.filter((heading) => /params|lr\.|tree\./i.test(heading))).toHaveLength(1);
    await expectAccessible(page);

    await page.getByRole("combobox", { name: "Stage" }).selectOption("tree");
    await card(page, "areaUnderROC by param").getByRole("img", { name: "tree.maxDepth" }).waitFor();
  });

  test("a cancelled run shows its partial ranking", async () => {
    runner.holding = true;
    const run = await service.start(experiment({ grid: { "lr.regParam": [0.2, 0.3] } }), { origin: "api" });
    await evaluate(store, run.runId, { round: 0, batch: 0 }, { capacity: await runner.capacity() });
    await markCancelled(store, run.runId);
    runner.holding = false;
    const page = await openRun(run);
    await card(page, "The best so far").getByRole("cell", { name: "1 of 3" }).waitFor();
    expect(await card(page, "Progress").textContent()).toMatch(/1 of 6 fits · last result .* ago/);
    await expectAccessible(page);
  });
});
