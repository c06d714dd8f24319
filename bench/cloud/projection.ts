// Wall time and cost on AWS, worked out from measured overheads and list prices. Both sides are given the same time for
// a fit, which flatters Spark.
import { costOf, formatUsd } from "../../shared/run/cost.ts";
import type { Capacity } from "../../shared/run/host.ts";

const FIT_SECONDS = 10;
/** What the stack takes of the usual quota of 1,000. */
const LAMBDA_SLOTS = 900;

/** x86 in us-east-1, with 2 GB for each vCPU. */
const EMR = { vcpus: 100, usdPerVcpuHour: 0.052624 + 2 * 0.0057785, startSeconds: 30, leastBilledSeconds: 60 };

export interface Overheads {
  readonly startUpSeconds: number;
  readonly secondsPerInvocation: number;
  /** The whole of a run with next to no fits. */
  readonly fixedSeconds: number;
  readonly readsPerFit: number;
  readonly writesPerFit: number;
}

export function project(fits: number, measured: Overheads, { memoryMb, prices }: Required<Capacity>["lambda"]) {
  const each = FIT_SECONDS + measured.secondsPerInvocation;
  const billed = fits * each + LAMBDA_SLOTS * measured.startUpSeconds + measured.fixedSeconds + FIT_SECONDS;
  const usage = {
    gbSecond: (billed * memoryMb) / 1024,
    invocation: fits,
    transition: 2 * fits,
    read: fits * measured.readsPerFit,
    write: fits * measured.writesPerFit,
  };
  const onLambda =
    measured.fixedSeconds + measured.startUpSeconds + Math.ceil(fits / LAMBDA_SLOTS) * each + FIT_SECONDS;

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
