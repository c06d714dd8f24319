import { expect, test, vi } from "vitest";
import { printReport } from "../../cli/output/report.ts";
import { experimentWith, runSteps } from "../support/steps.ts";
import { widened } from "../support/wide-report.ts";

test("the terminal's report of 400 candidates is short, and gives the longest path and the second layer", async () => {
  const { report } = await runSteps(experimentWith({ blend: true }));
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  printReport(widened(report, 400), {});
  const [[text]] = log.mock.calls;
  log.mockRestore();
  expect(text.split("\n").length).toBeLessThan(55);
  expect(text).toMatch(/… and 380 more;.*… and 15 more, of weight 0\.60 together;/s);
  expect(text).toMatch(/\nlongest path +42\.3 s/);
  expect(text).toMatch(/\nsecond layer +gives 50% of each answer, and lowers the loss by 1\.2%/);
});
