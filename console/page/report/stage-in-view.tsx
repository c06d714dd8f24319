import { useMemo, useState } from "preact/hooks";
import { stageOf, withinStage } from "../../../shared/tuning/analysis/candidate-stages.ts";
import type { TuningReport } from "../../../shared/tuning/report.ts";
import { Choice } from "../parts.tsx";
import { axesOf } from "./axes.ts";

const ALL = "all stages";

/**
 * The candidates that the plots and the params' shares are about. Where stages differ, those of the winner's stage come
 * first: the gap between two kinds of model would hide what a param does within one.
 */
export function useStageInView(report: TuningReport) {
  const stages = useMemo(() => {
    const ranked = report.candidates.toSorted((a, b) => a.rank - b.rank);
    const counts = new Map([[stageOf(report.bestParams), 0]]);
    for (const stage of ranked.map(({ params }) => stageOf(params))) counts.set(stage, (counts.get(stage) ?? 0) + 1);
    // Nothing varies within a stage of one candidate, and there may be hundreds of those.
    const hasPlots = (stage: string) => (counts.get(stage) ?? 0) > 1 && axesOf(withinStage(report, stage)).length > 0;
    return counts.size > 1 ? [...counts.keys()].filter(hasPlots) : [];
  }, [report]);
  const [stage, setStage] = useState(stages.includes(stageOf(report.bestParams)) ? stages[0] : ALL);
  const inView = useMemo(() => (stage === ALL ? report : withinStage(report, stage)), [report, stage]);
  const axes = useMemo(() => axesOf(inView), [inView]);
  const chooser = stages.length > 0 && (
    <Choice label="Stage" value={stage} options={[...stages, ALL]} onChange={setStage} />
  );
  return { stage, inView, axes, chooser };
}
