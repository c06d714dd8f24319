import { useState } from "preact/hooks";
import { counted } from "../../../shared/base/wording.ts";
import { describeCandidate } from "../../../shared/tuning/analysis/candidate-stages.ts";
import { metricTitle } from "../../../shared/tuning/analysis/metric-title.ts";
import { describeBlend, describeSecondLayer } from "../../../shared/tuning/blend/describe.ts";
import type { BlendReport, TuningReport } from "../../../shared/tuning/report.ts";
import { formatScore, formatShare, formatValue } from "../format.ts";
import { Card, Columns, Stat, Table } from "../parts.tsx";

const FIRST_MEMBERS = 10;

interface BlendProps {
  readonly report: TuningReport;
  readonly blend: BlendReport;
}

export function BlendScore({ report, blend: { avgMetric, stdMetric, foldMetrics } }: BlendProps) {
  return (
    <Stat
      name={`Blend's ${metricTitle(report)} (${report.largerIsBetter ? "higher" : "lower"} is better)`}
      value={formatScore(avgMetric)}
    >
      {foldMetrics.length > 1 ? `± ${formatScore(stdMetric)}, on` : "On"} rows that did not choose its weights
    </Stat>
  );
}

export function BlendMembers({ report, blend }: BlendProps) {
  const [showsAll, setShowsAll] = useState(false);
  const { members, secondLayer } = blend;
  const further = Object.keys(blend.metrics ?? {});
  const titles = [report.metricName, ...further].map((name) => metricTitle(report, name));
  const scoreCells = ({ avgMetric, metrics }: Pick<BlendReport, "avgMetric" | "metrics">) =>
    [avgMetric, ...further.map((name) => metrics?.[name]?.avgMetric)].map((score) => (
      <td class="number">{formatScore(score)}</td>
    ));
  const gain = ((blend.avgMetric ?? 0) - report.bestMetric) * (report.largerIsBetter ? 1 : -1);
  const hint = [
    `The saved model ${secondLayer ? "blends" : "is a weighted mean of"} ${counted(members.length, "candidate")}: ${describeBlend(blend)}.`,
    secondLayer && `A second layer ${describeSecondLayer(secondLayer)}.`,
    gain < 0 && "The best candidate's score is optimistic, as it was picked on these rows, and the blend's is not.",
    report.threshold && "These scores are from before the threshold was chosen.",
  ];
  return (
    <Card title="Blend" hint={hint.filter(Boolean).join(" ")}>
      <Table label="Members of the blend" kind="members">
        <Columns names={["Member", ...["Weight", ...titles].map((name) => `>${name}`)]} />
        <tbody>
          {(showsAll ? members : members.slice(0, FIRST_MEMBERS)).map(({ candidate, weight }) => (
            <tr>
              <th scope="row">
                {describeCandidate(report.candidates[candidate].params, formatValue) || "The pipeline as given"}
              </th>
              <td class="number">{formatShare(weight)}</td>
              {scoreCells(report.candidates[candidate])}
            </tr>
          ))}
          <tr class="chosen">
            <th scope="row">Together</th>
            <td class="number">{formatShare(1)}</td>
            {scoreCells(blend)}
          </tr>
        </tbody>
      </Table>
      {members.length > FIRST_MEMBERS && (
        <div class="controls">
          <button type="button" onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? `Show the heaviest ${FIRST_MEMBERS}` : `Show all ${members.length} members`}
          </button>
        </div>
      )}
    </Card>
  );
}
