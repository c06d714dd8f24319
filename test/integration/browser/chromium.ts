import { chromium } from "playwright-core";
import { afterAll, expect, inject, onTestFinished } from "vitest";

/** Without these, Chromium calls home as it starts. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** Undefined on a machine that has none. */
export async function launchChromium() {
  const { executablePath, env } = inject("chromium") ?? {};
  if (!executablePath) return undefined;
  const browser = await chromium.launch({ executablePath, args: FLAGS, env: { ...process.env, ...env } });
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
