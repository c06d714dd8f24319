import { formatUsd, roundUpUsd } from "../base/cost.ts";
import { InputError } from "../base/errors.ts";
import { grouped } from "../base/wording.ts";
import { checkTuning } from "../tuning/check.ts";
import { type SearchSize, sizeOfSearch } from "../tuning/search/search.ts";
import type { Tuning } from "../tuning/tuning.ts";
import { assumedUsd } from "./budget/forecast.ts";
import { reserveUsd, worstItemUsd } from "./budget/worst-case.ts";
import type { Experiment } from "./experiment/schema.ts";
import { tuningOf } from "./experiment/to-tuning.ts";
import { type Capacity, isStack, type Limits, type StackCapacity } from "./host.ts";

const DEFAULT_LIMITS: Limits = { maxFits: 10_000, maxCostUsd: 50, maxConcurrency: 1000 };

/** With more fits than this, the reduce step would be too large for a Lambda. */
const MAX_FITS = 200_000;

export interface Estimate extends SearchSize {
  /** On a stack: the cost if each fit takes a second. */
  readonly expectedCostUsd?: number;
  /** On a stack: the most that the run can cost, however long its fits take and however often they are retried. */
  readonly costCeilingUsd?: number;
  /** The experiment's own, or the defaults, held under the runner's caps. */
  readonly limits: Limits;
}

/** The lowest limit on cost under which a run can start one fit and still afford its refit. */
function leastLimitUsd(fits: number, fitsPerInvocation: number, capacity: StackCapacity): number {
  const firstSteps = assumedUsd({ fits: 0, rounds: 0 }, 1, capacity);
  return roundUpUsd(
    firstSteps + reserveUsd(capacity, fits) + worstItemUsd(capacity, capacity.lambda.memoryMb, fitsPerInvocation),
  );
}

function estimateOf(experiment: Experiment, tuning: Tuning, capacity: Capacity): Estimate {
  const size = sizeOfSearch(tuning);
  const caps: Limits = {
    maxCostUsd: Infinity,
    maxConcurrency: Infinity,
    ...capacity.caps,
    maxFits: Math.min(capacity.caps?.maxFits ?? Infinity, MAX_FITS),
  };
  const limit = (name: keyof Limits) => Math.min(experiment.limits?.[name] ?? DEFAULT_LIMITS[name], caps[name]);
  const limits = {
    maxFits: limit("maxFits"),
    maxCostUsd: limit("maxCostUsd"),
    maxConcurrency: limit("maxConcurrency"),
  };

  const refuse = (name: keyof Limits, finding: string, allowed: string) => {
    const capped = limits[name] === caps[name];
    const remedy = `Use a smaller grid or a random search${capped ? "; an experiment cannot raise this cap" : `, or raise limits.${name}`}.`;
    return new InputError(
      `${finding}, and ${capped ? `the cap on ${name}` : `limits.${name}`} is ${allowed}. ${remedy}`,
      { field: `limits.${name}` },
    );
  };
  // A range in a grid search is infinite too, and checkTuning has the better words for that.
  if (size.fits > limits.maxFits && size.fits < Infinity) {
    throw refuse("maxFits", `the run needs ${grouped(size.fits)} fits`, grouped(limits.maxFits));
  }
  checkTuning(tuning);
  if (size.fits > limits.maxFits)
    throw refuse("maxFits", "the run needs more fits than can be counted", String(limits.maxFits));
  if (!isStack(capacity)) return { ...size, limits };
  const { fitsPerInvocation = 1 } = experiment;
  const leastUsd = leastLimitUsd(size.fits, fitsPerInvocation, capacity);
  if (limits.maxCostUsd < leastUsd) {
    const limit = limits.maxCostUsd === caps.maxCostUsd ? "the stack's caps.maxCostUsd" : "limits.maxCostUsd";
    throw new InputError(
      `${limit} is ${formatUsd(limits.maxCostUsd)}, and one fit, reduce and the refit could cost ${formatUsd(leastUsd)} if each ran until its timeout. Raise it to that, or lower the stack's timeoutSeconds.`,
      { field: "limits.maxCostUsd" },
    );
  }
  const expectedCostUsd = assumedUsd(size, fitsPerInvocation, capacity);
  return { ...size, expectedCostUsd, costCeilingUsd: limits.maxCostUsd, limits };
}

/** Every check that needs no data. A runaway grid is refused without being listed. */
export function checkExperiment(experiment: Experiment, capacity: Capacity): { tuning: Tuning; estimate: Estimate } {
  const tuning = tuningOf(experiment);
  if (experiment.promote?.when === "better" && !experiment.test) {
    throw new InputError('promote.when: "better" compares models on held-out rows. Add test: {uri}, or use "always".', {
      field: "promote.when",
    });
  }
  return { tuning, estimate: estimateOf(experiment, tuning, capacity) };
}
