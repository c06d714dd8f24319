import { formatUsd } from "../../../shared/base/cost.ts";
import { counted } from "../../../shared/base/wording.ts";
import { describeLaterMove } from "../../../shared/run/named-models/describe-promotion.ts";
import type { Report } from "../../../shared/run/records.ts";
import { metricTitle } from "../../../shared/tuning/analysis/metric-title.ts";
import { formatCount, formatScore, formatSeconds } from "../format.ts";
import { Badge, Params, Stat } from "../parts.tsx";
import { BlendScore } from "./blend.tsx";
import { SavedThreshold } from "./thresholds.tsx";

function Figures({ report }: { report: Report }) {
  const { largerIsBetter, bestMetric, candidates, bestIndex, folds, baselineMetric, nested, test, cost } = report;
  const spread =
    folds.length > 1 ? `± ${formatScore(candidates[bestIndex].stdMetric)} over ${folds.length} folds` : "On one split";
  const { undefinedFolds, avgOfDefinedFolds } = candidates[bestIndex];
  const { longestPathSeconds } = report.timing;
  const seconds = (Date.parse(report.finishedAt) - Date.parse(report.createdAt)) / 1000;
  return (
    <dl class="stats">
      {report.blend && <BlendScore report={report} blend={report.blend} />}
      <Stat
        name={
          report.blend
            ? "Best single candidate"
            : `${metricTitle(report)} (${largerIsBetter ? "higher" : "lower"} is better)`
        }
        value={formatScore(bestMetric)}
      >
        {spread}
        {undefinedFolds &&
          `; ${formatScore(avgOfDefinedFolds)} without the ${counted(undefinedFolds.length, "fold")} of one class`}
      </Stat>
      {nested && (
        <Stat name="Nested estimate" value={formatScore(nested.avgMetric)}>
          ± {formatScore(nested.stdMetric)}, not biased by selection
        </Stat>
      )}
      {test && (
        <Stat name="Test score" value={formatScore(test.metric)}>
          {test.error ?? `On ${counted(test.rows, "held-out row")}`}
          {test.skippedRows && `; ${formatCount(test.skippedRows)} more got no answer`}
          {Object.entries(test.metrics ?? {}).map(
            ([name, score]) => `; ${metricTitle(report, name)} ${formatScore(score)}`,
          )}
        </Stat>
      )}
      {report.threshold && <SavedThreshold {...report.threshold} />}
      {baselineMetric !== undefined && (
        <Stat name="Baseline" value={formatScore(baselineMetric)}>
          A constant prediction
        </Stat>
      )}
      <Stat name="Fits" value={formatCount(report.numFits)}>
        {counted(candidates.length, "candidate")} in {formatSeconds(seconds)}
        {report.timing.reusedFits && `; ${counted(report.timing.reusedFits, "fit")} reused from earlier runs`}
      </Stat>
      {longestPathSeconds !== undefined && (
        <Stat name="Longest path" value={formatSeconds(longestPathSeconds)}>
          The time with a core for every fit
        </Stat>
      )}
      {cost && (
        <Stat name="Cost" value={formatUsd(cost.usd)}>
          From measured use
        </Stat>
      )}
    </dl>
  );
}

export function Headline({ report }: { report: Report }) {
  const { candidates, bestIndex, oneStandardErrorIndex = bestIndex, promotion } = report;
  const simplest = candidates[oneStandardErrorIndex];
  const ties = candidates.filter(({ tiedWithBest }) => tiedWithBest).length;
  return (
    <section class="card headline" aria-label="Result">
      <Figures report={report} />
      <dl class="facts">
        <dt>{report.blend ? "Best single candidate" : "Winner"}</dt>
        <dd>
          <Params params={report.bestParams} />
          {candidates[bestIndex].rank > 1 && (
            <span class="hint">Chosen as the simplest within one standard error of the best.</span>
          )}
          {ties > 0 && <span class="hint">The folds cannot tell {counted(ties, "other candidate")} from it.</span>}
        </dd>
        {oneStandardErrorIndex !== bestIndex && (
          <>
            <dt>Simpler choice</dt>
            <dd>
              <Params params={simplest.params} />
              <span class="hint">Scores {formatScore(simplest.avgMetric)}, within one standard error.</span>
            </dd>
          </>
        )}
        {promotion && (
          <>
            <dt>Promotion</dt>
            <dd>
              <Badge tone={promotion.promoted ? "succeeded" : "cancelled"}>
                {promotion.promoted
                  ? `${promotion.name}, version ${promotion.version}`
                  : `not promoted to ${promotion.name}`}
              </Badge>
              <span class="hint">{promotion.reason}</span>
              {promotion.movedTo && <span>{describeLaterMove(promotion, report.runId)}.</span>}
            </dd>
          </>
        )}
      </dl>
    </section>
  );
}
