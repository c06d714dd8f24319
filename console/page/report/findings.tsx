import type { TuningReport } from "../../../shared/tuning/report.ts";
import { BlendMembers } from "./blend.tsx";
import { ClassMetrics } from "./class-metrics.tsx";
import { ColumnImportance } from "./column-importance.tsx";
import { Curves } from "./curves.tsx";
import { Diagnostics } from "./diagnostics.tsx";
import { LossByFits } from "./loss-by-fits.tsx";
import { Thresholds } from "./thresholds.tsx";

/** The cards about the saved model, as against those about the search. */
export function Findings({ report }: { report: TuningReport }) {
  const { blend, curves, threshold, diagnostics, classMetrics } = report;
  const source = `The ${blend ? "blend" : "winner"} on its validation rows`;
  const ofClasses = threshold ? `${source}, with its threshold` : source;
  return (
    <>
      {blend && (
        <div class="pairs">
          <BlendMembers report={report} blend={blend} />
          <LossByFits blend={blend} />
        </div>
      )}
      {curves && <Curves curves={curves} chosen={threshold} source={source} />}
      <div class="pairs">
        <ColumnImportance report={report} />
        {curves && <Thresholds curves={curves} chosen={threshold} />}
        {diagnostics && <Diagnostics diagnostics={diagnostics} source={ofClasses} />}
        {classMetrics && <ClassMetrics classes={classMetrics} source={ofClasses} />}
      </div>
    </>
  );
}
