import { dot, line, type PlotOptions, pointer, tip } from "@observablehq/plot";
import { useCallback } from "preact/hooks";
import { counted } from "../../../shared/base/wording.ts";
import type { BlendReport } from "../../../shared/tuning/report.ts";
import { formatScore } from "../format.ts";
import { Card } from "../parts.tsx";
import { Figure } from "./figure.tsx";

type Points = NonNullable<BlendReport["byFits"]>;

function plotOf(points: Points, lossName: string): PlotOptions {
  const place = { x: "fits", y: "loss" };
  const title = ({ fits, candidates, loss }: Points[number]) =>
    `${counted(fits, "fit")} of ${counted(candidates, "candidate")}\n${lossName} ${formatScore(loss)}`;
  return {
    marginBottom: 36,
    x: { zero: true, ticks: 5, tickFormat: ",~f", label: "fits", labelAnchor: "center", labelArrow: false },
    y: { grid: true, nice: true, ticks: 5, label: lossName, labelArrow: false },
    marks: [
      line(points, { ...place, stroke: "var(--accent)", strokeWidth: 2 }),
      dot(points, { ...place, r: 3, fill: "var(--accent)" }),
      tip(points, pointer({ ...place, title })),
    ],
  };
}

/** Shows whether a larger budget would still buy a better blend. */
export function LossByFits({ blend: { byFits = [], byFitsLoss = "logLoss", secondLayer } }: { blend: BlendReport }) {
  const options = useCallback(() => plotOf(byFits, byFitsLoss), [byFits, byFitsLoss]);
  if (byFits.length < 2) return null;
  return (
    <Card
      title="What more fits bought"
      hint={`The loss of a blend of only the first candidates${secondLayer ? ", without the second layer" : ""}. Where the line is flat, more fits gained nothing.`}
    >
      <Figure caption={`The blend's ${byFitsLoss} by the fits spent`} options={options} />
    </Card>
  );
}
