// A tuning's time if all the tasks of a round ran at once: the steps that run alone, and the slowest task of each round.
import { sumOf } from "../base/arrays.ts";
import { leafStages } from "../pipeline/leaf-stages.ts";
import type { Model } from "../pipeline/stage.ts";
import { refitSecondsOf } from "./blend/member-refit.ts";
import type { TuningReport } from "./report.ts";
import type { TaskResult } from "./task.ts";

type Timed = Pick<TaskResult, "aloneSeconds" | "fitSeconds" | "scoreSeconds"> & { readonly reused?: boolean };

export const aloneSecondsOf = ({ aloneSeconds, fitSeconds, scoreSeconds }: Timed): number =>
  aloneSeconds ?? fitSeconds + scoreSeconds;

/** The slowest task of each round, added up. */
export const slowestTasksSeconds = (rounds: readonly (readonly Timed[])[]): number =>
  sumOf(
    rounds.map((results) => results.reduce((most, each) => Math.max(most, each.reused ? 0 : aloneSecondsOf(each)), 0)),
  );

/**
 * What a refit that took `seconds` adds to the path. Of the members that it fitted one after another, and those that took
 * `aheadSeconds` on other threads, only the slowest counts.
 */
export function refitPathSeconds(seconds: number, model: Model, aheadSeconds: readonly number[] = []): number {
  const blend = leafStages(model)
    .map((stage) => (stage as Model).blendedMembers?.())
    .find(Boolean);
  const byStage = blend?.stages.map(refitSecondsOf) ?? [];
  const byMember = blend?.members.map(({ path }) => sumOf(path.map((at) => byStage[at]))) ?? [];
  return seconds - sumOf(byStage) + Math.max(0, ...byMember, ...aheadSeconds);
}

export const withPath = <R extends TuningReport>(report: R, longestPathSeconds: number): R => ({
  ...report,
  timing: { ...report.timing, longestPathSeconds },
});

/** A search that an older release ranked has no path to add to. */
export function withLongerPath<R extends TuningReport>(report: R, seconds: number): R {
  const { longestPathSeconds } = report.timing;
  return longestPathSeconds === undefined ? report : withPath(report, longestPathSeconds + seconds);
}
