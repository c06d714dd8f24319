// How the values that a param took are laid along an axis.
import type { CandidateReport, TuningReport } from "../../../shared/tuning/report.ts";
import { formatValue } from "../format.ts";

export interface Axis {
  readonly param: string;
  /** "point" spaces the values evenly. */
  readonly scale: "linear" | "log" | "point";
  /** Distinct; ascending if they are numbers, and otherwise in the order tried. */
  readonly values: readonly (number | string)[];
}

interface Bins {
  readonly labels: readonly string[];
  /** -1 for a value that is in none. */
  indexOf(value: number | string | undefined): number;
}

export type Scored = CandidateReport & { readonly avgMetric: number };

const MAX_BINS = 12;
const RANGE_BINS = 8;

export const isScored = (candidate: CandidateReport): candidate is Scored => candidate.avgMetric !== null;

/** Undefined where the candidate came from a grid without this param. */
export function paramValue({ params }: CandidateReport, param: string): number | string | undefined {
  const value = params[param];
  return typeof value === "number" || value === undefined ? value : formatValue(value);
}

export const varies = (candidates: readonly CandidateReport[], param: string): boolean =>
  candidates.some((each) => paramValue(each, param) !== paramValue(candidates[0], param));

/** True if the values span a wide range, and their middle one lies nearer the geometric mean of the ends. */
function isLogarithmic(ascending: readonly number[]): boolean {
  const [low, high] = [ascending[0], ascending[ascending.length - 1]];
  const middle = ascending[Math.floor((ascending.length - 1) / 2)];
  return high >= 16 * low && middle < (Math.sqrt(low * high) + (low + high) / 2) / 2;
}

export function axisOf(param: string, taken: readonly (number | string)[]): Axis {
  const values = [...new Set(taken)];
  if (!values.every((value) => typeof value === "number")) return { param, scale: "point", values };
  values.sort((a, b) => a - b);
  if (!isLogarithmic(values.filter((value) => value > 0))) return { param, scale: "linear", values };
  // A grid such as 0, 0.01, 0.1, 1 steps by factors, but no log axis has a place for its 0.
  return { param, scale: values[0] > 0 ? "log" : values.length <= MAX_BINS ? "point" : "linear", values };
}

export const paramNamesOf = ({ candidates }: TuningReport): string[] => [
  ...new Set(candidates.flatMap(({ params }) => Object.keys(params))),
];

/** For each param that varies among the candidates with a score; those that mattered most come first. */
export function axesOf(report: TuningReport): Axis[] {
  const scored = report.candidates.filter(isScored);
  return [...new Set([...report.importance.map(({ param }) => param), ...paramNamesOf(report)])]
    .map((param) =>
      axisOf(
        param,
        scored.flatMap((candidate) => paramValue(candidate, param) ?? []),
      ),
    )
    .filter(({ values }) => values.length > 1);
}

/** The first two params that were varied together. Those of different grids never are. */
export function crossedPair(candidates: readonly CandidateReport[], params: readonly string[]): string[] {
  const isCrossed = (pair: string[]) => {
    const having = candidates.filter((each) => pair.every((param) => paramValue(each, param) !== undefined));
    return pair.every((param) => varies(having, param));
  };
  const pairs = params.flatMap((second, at) => params.slice(0, at).map((first) => [first, second]));
  return pairs.find(isCrossed) ?? pairs[0];
}

/** A bin for each value if there are few or they have no order, and otherwise even ranges along the axis. */
export function binsOf({ scale, values }: Axis): Bins {
  if (scale === "point" || values.length <= MAX_BINS) {
    const places = new Map<unknown, number>(values.map((value, at) => [value, at]));
    return { labels: values.map(formatValue), indexOf: (value) => places.get(value) ?? -1 };
  }
  const along = (value: unknown) => (scale === "log" ? Math.log(Number(value)) : Number(value));
  const [low, high] = [along(values[0]), along(values.at(-1))];
  const rangeOf = (value: unknown) =>
    Math.min(RANGE_BINS - 1, Math.floor((RANGE_BINS * (along(value) - low)) / (high - low)));
  const ranges = [...new Set(values.map(rangeOf))];
  const areIntegers = values.every(Number.isInteger);
  const short = (value: unknown) => String(areIntegers ? value : Number(Number(value).toPrecision(2)));
  const labelOf = (range: number) => {
    const inside = values.filter((value) => rangeOf(value) === range);
    return [...new Set([short(inside[0]), short(inside.at(-1))])].join(" to ");
  };
  return { labels: ranges.map(labelOf), indexOf: (value) => ranges.indexOf(rangeOf(value)) };
}

export function extentOf(values: readonly number[]): [low: number, high: number] {
  return values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);
}
