// Wall time and cost on AWS, worked out from measured overheads and list prices. Both sides are given the same time for
// a fit, which favours Spark.

import { costOf, formatUsd } from "../../shared/base/cost.ts";
import { reserveUsd, worstItemUsd } from "../../shared/run/budget/worst-case.ts";
import type { StackCapacity } from "../../shared/run/host.ts";

/** Assumed, from S3 to one function. */
export const DOWNLOAD_BYTES_PER_SECOND = 75e6;
/** The default, which sets the size of a wave. */
const LIMIT_USD = 50;
/** Begin, plan, reduce and the refit. */
const STEPS = 4;
const FIT_SECONDS = 10;
/** What the stack takes of the usual quota of 1,000. */
const LAMBDA_SLOTS = 500;

/** x86 in us-east-1, with 2 GB for each vCPU. */
const EMR = { vcpus: 100, usdPerVcpuHour: 0.052624 + 2 * 0.0057785, startSeconds: 30, leastBilledSeconds: 60 };

export interface Overheads {
  readonly startUpSeconds: number;
  readonly secondsPerInvocation: number;
  /** The whole of a run with next to no fits. */
  readonly fixedSeconds: number;
  /** What a cold function downloads. */
  readonly coldBytes: number;
  readonly readsPerFit: number;
  readonly writesPerFit: number;
}

export function project(fits: number, measured: Overheads, capacity: StackCapacity) {
  const { memoryMb, prices } = capacity.lambda;
  const download = measured.coldBytes / DOWNLOAD_BYTES_PER_SECOND;
  const [cold, refit] = [measured.startUpSeconds + download, download + FIT_SECONDS];
  const each = FIT_SECONDS + measured.secondsPerInvocation;
  const billed = fits * each + LAMBDA_SLOTS * cold + measured.fixedSeconds + refit;
  const usage = {
    gbSecond: (billed * memoryMb) / 1024,
    invocation: fits,
    transition: 2 * fits,
    read: fits * measured.readsPerFit,
    write: fits * measured.writesPerFit,
  };
  const perWave = Math.floor((LIMIT_USD - reserveUsd(capacity, fits)) / worstItemUsd(capacity, memoryMb, 1));
  let onLambda = measured.fixedSeconds + cold + refit;
  for (let left = fits; left > 0; left -= perWave) {
    onLambda += Math.ceil(Math.min(left, perWave) / LAMBDA_SLOTS) * each;
    if (left > perWave) onLambda += measured.fixedSeconds / STEPS;
  }

  const onEmr = (vcpus: number) => {
    const busy = Math.ceil(fits / vcpus) * FIT_SECONDS;
    const usd = (vcpus * Math.max(busy, EMR.leastBilledSeconds) * EMR.usdPerVcpuHour) / 3600;
    return {
      fits,
      on: `EMR Serverless, ${vcpus} vCPUs`,
      seconds: EMR.startSeconds + busy + FIT_SECONDS,
      cost: formatUsd(usd),
    };
  };
  return [
    {
      fits,
      on: `fanfold, ${LAMBDA_SLOTS} at once`,
      seconds: Math.round(onLambda),
      cost: formatUsd(costOf(usage, prices)),
    },
    onEmr(EMR.vcpus),
    onEmr(LAMBDA_SLOTS),
  ];
}
