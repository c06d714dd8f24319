// A param with many names for values, such as a choice of 40 learners, has a row for each, where a name can be read.
import { dot, type PlotOptions, pointer, tip } from "@observablehq/plot";
import type { TuningReport } from "../../../shared/tuning/report.ts";
import { clip, formatParams, formatScore } from "../format.ts";
import { type Axis, paramValue, type Scored } from "./axes.ts";

const MAX_NAMES_ACROSS = 8;
export const MAX_ROWS = 50;
const PIXELS_PER_ROW = 16;
export const PIXELS_PER_LETTER = 6.5;

export const hasManyNames = ({ values }: Axis): boolean =>
  values.length > MAX_NAMES_ACROSS && values.some((value) => typeof value === "string");

export const describeDot = ({ rank, avgMetric, params }: Scored): string =>
  `Rank ${rank}: ${formatScore(avgMetric)}\n${formatParams(params, "\n")}`;

/** `ranked` is best first, and so are the rows. */
export function namedValuesPlot(
  { candidates, bestIndex, metricName }: TuningReport,
  { param }: Axis,
  ranked: readonly Scored[],
  width: number,
): PlotOptions {
  const y = (candidate: Scored) => String(paramValue(candidate, param));
  const names = [...new Set(ranked.map(y))].slice(0, MAX_ROWS);
  const shown = ranked.filter((each) => names.includes(y(each)));
  const letters = Math.min(
    Math.max(...names.map(({ length }) => length)),
    Math.floor((0.4 * width) / PIXELS_PER_LETTER),
  );
  const place = { x: "avgMetric", y };
  return {
    height: 44 + PIXELS_PER_ROW * names.length,
    marginLeft: 12 + PIXELS_PER_LETTER * letters,
    marginTop: 36,
    marginBottom: 8,
    x: { axis: "top", grid: true, nice: true, ticks: 4, label: metricName, labelArrow: false },
    y: {
      type: "point",
      domain: names,
      grid: true,
      tickSize: 0,
      label: null,
      tickFormat: (name) => clip(name, letters),
    },
    marks: [
      dot(
        shown.filter(({ stopped }) => stopped),
        { ...place, r: 3.5, stroke: "var(--muted)", strokeWidth: 1 },
      ),
      dot(
        shown.filter(({ stopped }) => !stopped),
        { ...place, r: 3.5, fill: "var(--accent)", fillOpacity: 0.55 },
      ),
      dot(
        shown.filter((each) => each === candidates[bestIndex]),
        { ...place, r: 5.5, symbol: "diamond", fill: "var(--highlight)", stroke: "var(--surface)" },
      ),
      tip(shown, pointer({ ...place, title: describeDot })),
    ],
  };
}
