import { dot, line, type PlotOptions, pointer, tip } from "@observablehq/plot";
import type { ComponentChildren } from "preact";
import { useCallback, useState } from "preact/hooks";
import type { TuningReport } from "../../../shared/tuning/report.ts";
import { clip, formatCount, formatValue } from "../format.ts";
import { Card } from "../parts.tsx";
import { type Axis, isScored, paramValue, type Scored } from "./axes.ts";
import { Figure } from "./figure.tsx";
import { describeDot, hasManyNames, MAX_ROWS, namedValuesPlot, PIXELS_PER_LETTER } from "./named-values-plot.ts";

const MAX_DOTS = 1000;
const FIRST_PLOTS = 6;
const MAX_JOINED_VALUES = 25;
const PIXELS_PER_TICK = 44;

/** The best hundred, and the rest evenly thinned. */
function thinned(ranked: readonly Scored[]): readonly Scored[] {
  const step = Math.ceil(ranked.length / MAX_DOTS);
  return ranked.filter((_, at) => at < 100 || at % step === 0);
}

function xScaleOf({ scale, values }: Axis, width: number): PlotOptions["x"] {
  const room = Math.floor((width - 70) / PIXELS_PER_TICK);
  const step = Math.ceil(values.length / room);
  if (scale === "point") {
    const letters = Math.floor(((width - 70) * step) / values.length / PIXELS_PER_LETTER);
    const ticks = values.filter((_, at) => at % step === 0);
    return { type: scale, domain: values, ticks, tickFormat: (value) => clip(formatValue(value), letters) };
  }
  if (step === 1) return { type: scale, inset: 14, ticks: values, tickFormat: formatValue };
  // Left alone, a log axis writes 0.001 as "1m".
  const tickFormat = scale === "log" && Number(values[0]) < 1 ? "~g" : undefined;
  return { type: scale, inset: 14, ticks: Math.min(room, 5), tickFormat };
}

function plotOf(report: TuningReport, axis: Axis, width: number): PlotOptions {
  const { candidates, bestIndex, metricName } = report;
  const x = (candidate: Scored) => paramValue(candidate, axis.param);
  const place = { x, y: "avgMetric" };
  const ranked = candidates
    .filter(isScored)
    .filter((each) => x(each) !== undefined)
    .sort((a, b) => a.rank - b.rank);
  const shown = thinned(ranked);
  if (hasManyNames(axis)) return namedValuesPlot(report, axis, shown, width);
  const isJoined = axis.values.length <= MAX_JOINED_VALUES && axis.values.every((value) => typeof value === "number");
  const bests = isJoined
    ? axis.values.flatMap((value) => ranked.find((each) => x(each) === value && !each.stopped) ?? [])
    : [];
  const dots = { ...place, r: shown.length > 200 ? 2 : 3.5 };
  return {
    x: { ...xScaleOf(axis, width), label: null },
    y: { grid: true, nice: true, ticks: 5, label: metricName, labelArrow: false },
    marks: [
      line(bests, { ...place, stroke: "var(--accent)", strokeOpacity: 0.5 }),
      dot(
        shown.filter(({ stopped }) => stopped),
        { ...dots, stroke: "var(--muted)", strokeWidth: 1, strokeOpacity: 0.6 },
      ),
      dot(
        shown.filter(({ stopped }) => !stopped),
        { ...dots, fill: "var(--accent)", fillOpacity: 0.55 },
      ),
      dot(
        ranked.filter((each) => each === candidates[bestIndex]),
        { ...place, r: 5.5, symbol: "diamond", fill: "var(--highlight)", stroke: "var(--surface)" },
      ),
      tip(shown, pointer({ ...place, title: describeDot })),
    ],
  };
}

function ParamPlot({ report, axis }: { report: TuningReport; axis: Axis }) {
  const options = useCallback((width: number) => plotOf(report, axis, width), [report, axis]);
  return <Figure caption={axis.scale === "log" ? `${axis.param} (log scale)` : axis.param} options={options} />;
}

interface ParamPlotsProps {
  readonly report: TuningReport;
  readonly axes: readonly Axis[];
  /** The control that chooses the stage whose candidates are drawn. */
  readonly chooser: ComponentChildren;
}

export function ParamPlots({ report, axes, chooser }: ParamPlotsProps) {
  const [count, setCount] = useState(FIRST_PLOTS);
  const { candidates, metricName } = report;
  const hint = [
    "A dot for each candidate, a diamond for the winner.",
    candidates.some(({ stopped }) => stopped) &&
      "Hollow dots were stopped early, and show the score that they had by then.",
    axes.some((axis) => hasManyNames(axis) && axis.values.length > MAX_ROWS) &&
      `Of a param's many names, the best ${MAX_ROWS} are drawn.`,
    candidates.length > MAX_DOTS &&
      `The best are all drawn, and the rest are thinned to about ${formatCount(MAX_DOTS)}.`,
  ];
  const more = axes.length > count && (
    <button type="button" onClick={() => setCount(axes.length)}>
      Show all {axes.length} params
    </button>
  );
  return (
    <Card
      title={`${metricName} by param`}
      hint={hint.filter(Boolean).join(" ")}
      controls={(chooser || more) && [chooser, more]}
    >
      <div class="figures">
        {axes.slice(0, count).map((axis) => (
          <ParamPlot key={axis.param} report={report} axis={axis} />
        ))}
      </div>
    </Card>
  );
}
