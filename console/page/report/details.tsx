import type { Usage } from "../../../shared/base/cost.ts";
import { counted } from "../../../shared/base/wording.ts";
import type { Report } from "../../../shared/run/records.ts";
import { formatTime } from "../format.ts";
import { Card } from "../parts.tsx";

const UNITS: Record<keyof Usage, string> = {
  gbSecond: "GB-second",
  invocation: "invocation",
  transition: "transition",
  read: "S3 read",
  write: "S3 write",
};

const describeUsage = (usage: Usage) =>
  Object.entries(UNITS)
    .map(([unit, noun]) => counted(Math.round(usage[unit as keyof Usage] ?? 0), noun))
    .join(", ");

export function Details({ report: { data, test, modelUri, outOfFoldUri, cost, finishedAt } }: { report: Report }) {
  const facts = {
    Data: `${data.uri} (${counted(data.rows, "row")})`,
    "Read as": data.notes.join(" "),
    "Test data": test?.uri,
    Model: modelUri,
    "Out of fold": outOfFoldUri,
    Used: cost && describeUsage(cost.usage),
    Finished: formatTime(finishedAt),
  };
  return (
    <Card title="About this run">
      <dl class="facts">
        {Object.entries(facts)
          .filter(([, fact]) => fact)
          .map(([name, fact]) => (
            <>
              <dt>{name}</dt>
              <dd>{fact}</dd>
            </>
          ))}
      </dl>
    </Card>
  );
}
