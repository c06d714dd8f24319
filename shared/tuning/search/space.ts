import type { Random } from "../../base/random.ts";

/** A candidate's values, by `id.param`. */
export type CandidateParams = Readonly<Record<string, unknown>>;

/** Both ends are included. `logInteger` draws whole numbers evenly over their orders of magnitude. */
export interface Range {
  readonly type: "uniform" | "logUniform" | "integer" | "logInteger";
  readonly min: number;
  readonly max: number;
}

export type Domain = readonly unknown[] | Range;
/** The values to try for each `id.param`. The first key changes slowest. */
export type Grid = Readonly<Record<string, Domain>>;
/** The candidates of several grids, one grid after another. */
export type Space = readonly Grid[];

export const isRange = (domain: Domain): domain is Range => !Array.isArray(domain);
export const isLog = ({ type }: Range): boolean => type === "logUniform" || type === "logInteger";
export const isIntegerRange = ({ type }: Range): boolean => type === "integer" || type === "logInteger";

/** The number of candidates in a grid, which is Infinity if it has a range. */
export const gridSize = (grid: Grid): number =>
  Object.values(grid).reduce((size: number, domain) => size * (isRange(domain) ? Infinity : domain.length), 1);

export const spaceSize = (space: Space): number => space.reduce((size, grid) => size + gridSize(grid), 0);

/** One candidate of a grid without ranges, found without listing the others. */
export function gridPoint(grid: Grid, index: number): CandidateParams {
  let stride = gridSize(grid);
  return Object.fromEntries(
    (Object.entries(grid) as [string, unknown[]][]).map(([key, values]) => {
      stride /= values.length;
      return [key, values[Math.floor(index / stride) % values.length]];
    }),
  );
}

export const firstCandidate = (grid: Grid): CandidateParams =>
  Object.fromEntries(Object.entries(grid).map(([key, domain]) => [key, isRange(domain) ? domain.min : domain[0]]));

export const listSpace = (space: Space): CandidateParams[] =>
  space.flatMap((grid) => Array.from({ length: gridSize(grid) }, (_, index) => gridPoint(grid, index)));

/** The ends of a range on the scale that it is drawn on. Each whole number owns the half step on either side. */
function scaledEnds(range: Range): [number, number] {
  const margin = isIntegerRange(range) ? 0.5 : 0;
  const ends: [number, number] = [range.min - margin, range.max + margin];
  return isLog(range) ? [Math.log(ends[0]), Math.log(ends[1])] : ends;
}

/** The value at `position`, from 0 to 1, along a range. */
export function valueAt(range: Range, position: number): number {
  const [low, high] = scaledEnds(range);
  const scaled = low + position * (high - low);
  const value = isLog(range) ? Math.exp(scaled) : scaled;
  // Six digits are easy to read and to copy, and hide last-bit differences between platforms.
  return Math.min(
    range.max,
    Math.max(range.min, isIntegerRange(range) ? Math.round(value) : Number(value.toPrecision(6))),
  );
}

export function positionOf(range: Range, value: number): number {
  const [low, high] = scaledEnds(range);
  return ((isLog(range) ? Math.log(value) : value) - low) / (high - low);
}

export function drawFrom(grid: Grid, random: Random): CandidateParams {
  const draw = (domain: Domain) =>
    isRange(domain) ? valueAt(domain, random.nextDouble()) : domain[random.nextInt(domain.length)];
  return Object.fromEntries(Object.entries(grid).map(([key, domain]) => [key, draw(domain)]));
}
