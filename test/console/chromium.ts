import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome"];
/** Without these, Chromium calls home as it starts. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findChromium() {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return process.env.CHROMIUM_PATH || onPath.find((path) => existsSync(path));
}

/** Undefined, after saying so, on a machine without the browser. In CI that is an error. */
export async function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) {
    const cause = "no Chromium was found. Put one on PATH, or set CHROMIUM_PATH.";
    if (process.env.CI === "true") throw new Error(cause);
    process.stderr.write(`\n*** THE BROWSER TESTS WERE SKIPPED: ${cause} ***\n\n`);
    return undefined;
  }
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  afterAll(() => browser.close());
  return browser;
}

/** The test fails if the page throws, breaks its own policy, opens a dialog or asks for anything outside `url`'s origin. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(60_000);
  const faults = [];
  const home = url.startsWith("file:") ? url : `${new URL(url).origin}/`;
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("request", (request) => request.url().startsWith(home) || faults.push(request.url()));
  // A refusal by the server is logged too, and the tests ask for those.
  page.on("console", (line) => /status of 4\d\d/.test(line.text()) || faults.push(line.text()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}
