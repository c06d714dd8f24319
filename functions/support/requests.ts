// Counts this thread's requests to S3, by how they are priced.
import type { Usage } from "../../shared/base/cost.ts";
import { sharedS3Client } from "../../shared/store/s3-store.ts";

const counts = { read: 0, write: 0 };

// This step of the middleware is inside the retries, so each attempt counts.
sharedS3Client().middlewareStack.add(
  (next, { commandName = "" }) =>
    (request) => {
      if (/^(Get|Head)/.test(commandName)) counts.read++;
      else if (!/^(Delete|Abort)/.test(commandName)) counts.write++;
      return next(request);
    },
  { step: "deserialize" },
);

/** Gives a function that tells the requests since this call. */
export function countRequests(): () => Usage {
  const { read, write } = counts;
  return () => ({ read: counts.read - read, write: counts.write - write });
}
