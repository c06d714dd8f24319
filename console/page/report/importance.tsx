import type { TuningReport } from "../../../shared/tuning/report.ts";
import { formatShare } from "../format.ts";
import { Card } from "../parts.tsx";

export function Importance({ report: { importance } }: { report: TuningReport }) {
  return (
    <Card title="Which params mattered" hint="The share of the spread in scores that each explains alone.">
      <div class="stack">
        {importance.map(({ param, share }) => (
          <label class="meter">
            <span>{param}</span>
            <b>{formatShare(share)}</b>
            <progress value={share} />
          </label>
        ))}
      </div>
    </Card>
  );
}
