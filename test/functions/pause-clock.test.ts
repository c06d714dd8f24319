import { expect, it } from "vitest";
import { pauseClock } from "../../functions/support/pause-clock.ts";

/** The seconds left of 900 when a fit pauses, if its n-th stretch takes `secondsOf(n)`. */
function leftAtPause(secondsOf) {
  let left = 900;
  const shouldPause = pauseClock(() => left * 1000);
  let stretch = 0;
  do left -= secondsOf(stretch++);
  while (!shouldPause());
  return left;
}

it("uses nine tenths of the time when iterations are short", () => {
  expect(leftAtPause(() => 1)).toBe(91);
});

it.each([5, 60, 200, 350])("leaves time to save when each iteration takes %i s", (seconds) => {
  expect(leftAtPause(() => seconds)).toBeGreaterThanOrEqual(90);
});

it("allows for the slowest iteration so far", () => {
  expect(leftAtPause((stretch) => (stretch === 5 ? 100 : 1))).toBe(289);
});

it("does not take a slow read of the data for a slow iteration", () => {
  expect(leftAtPause((stretch) => (stretch === 0 ? 200 : 1))).toBe(91);
});
