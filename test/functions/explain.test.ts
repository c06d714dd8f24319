import { expect, it } from "vitest";
import { explain } from "../../functions/support/explain.ts";

const capacity = (timeoutSeconds) => ({ memoryMb: 3008, lambda: { timeoutSeconds } });
const thrown = (name, errorMessage) => ({ Error: name, Cause: JSON.stringify({ errorType: name, errorMessage }) });

it.each([
  [
    thrown("Sandbox.Timedout", "Task timed out after 60.00 seconds"),
    60,
    /the 60 s .* Raise the stack's timeoutSeconds/,
  ],
  [
    { Error: "Lambda.Unknown", Cause: "The cause could not be determined. Task timed out after 900 seconds" },
    900,
    /Lambda's own limit/,
  ],
  [thrown("Runtime.OutOfMemory", "signal: killed"), 900, /out of memory\. Raise the stack's largeMemoryMb, now 3008/],
  [{ Error: "Lambda.Unknown" }, 900, /died twice \(Lambda\.Unknown\)/],
  [{ Error: "Lambda.TooManyRequestsException", Cause: "Rate Exceeded." }, 900, /quota of concurrent executions/],
  [thrown("StoreError", "cannot read s3://a/b."), 900, /^cannot read s3:\/\/a\/b\.$/],
  [{ Error: "States.ItemReaderFailed", Cause: "no such key" }, 900, /^no such key$/],
])("words %j", (error, timeoutSeconds, words) => {
  expect(explain(error, capacity(timeoutSeconds))).toMatch(words);
});
