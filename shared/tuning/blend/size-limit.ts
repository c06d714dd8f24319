// Which candidates a blend has room for under `maxMegabytes`.
import { sumOf } from "../../base/arrays.ts";
import { mapConcurrently } from "../../base/concurrency.ts";
import { packedBytes, packStage } from "../../persistence/packed-stage.ts";
import { Estimator, type PipelineStage } from "../../pipeline/stage.ts";
import { configure, signatureOf } from "../candidate.ts";
import type { ScoredCandidate, TaskAddress } from "../task.ts";
import type { Tuning } from "../tuning.ts";
import { stagesBehind } from "../unused-stages.ts";
import type { MayJoin } from "./greedy.ts";
import { PARALLEL_READS } from "./loss-rows.ts";
import { candidateOutputs } from "./outputs.ts";

const MEGABYTE = 1e6;
// Allowances for what a saved blend holds beside its members' stages: its own metadata, and an entry for each model.
const BLEND_BYTES = 4000;
const MODEL_BYTES = 200;

/** The saved size of each stage that a task fitted, by its id. */
export type StageBytes = Readonly<Record<string, number>>;
export type ReadStageBytes = (address: TaskAddress) => Promise<StageBytes>;

const measured = new WeakMap<PipelineStage, number>();

async function savedBytesOf(stage: PipelineStage): Promise<number> {
  const bytes = measured.get(stage) ?? packedBytes(await packStage(stage));
  measured.set(stage, bytes);
  return bytes;
}

export const measureStages = async (stages: readonly PipelineStage[]): Promise<StageBytes> =>
  Object.fromEntries(await Promise.all(stages.map(async (stage) => [stage.uid, await savedBytesOf(stage)])));

/** The bytes of each thing that a candidate brings to a blend. What candidates share has the same number in both. */
type Parts = ReadonlyMap<number, number>;

function partsOf(tuning: Tuning, candidates: readonly ScoredCandidate[], read: ReadStageBytes): Promise<Parts[]> {
  const numbers = new Map<string, number>();
  const numberOf = (key: string) => numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
  return mapConcurrently(candidates, PARALLEL_READS, async ({ candidate, params, results }) => {
    const { stages } = candidateOutputs(tuning, configure(tuning.estimator, params));
    const signatures = stages.map((stage) => numberOf(signatureOf(stage)));
    const behind = stages.map((stage, at) =>
      stagesBehind(stage, stages.slice(0, at)).map((each) => stages.indexOf(each)),
    );
    // A member that is refitted is taken to be as large as its model of the last fold.
    const models = tuning.blend?.members === "refit" ? results.slice(-1) : results;
    const parts = new Map([[numberOf(`entries of ${candidate}`), MODEL_BYTES * models.length]]);
    for (const [fold, address] of models.entries()) {
      const fitted = await read(address);
      const path: number[] = [];
      for (const [at, stage] of stages.entries()) {
        // Stages are shared as `assembleBlend` shares them.
        path[at] = numberOf(
          [behind[at].map((earlier) => path[earlier]), stage instanceof Estimator && fold, signatures[at]].join(),
        );
        parts.set(path[at], stage instanceof Estimator ? fitted[stage.uid] : await savedBytesOf(stage));
      }
    }
    return parts;
  });
}

/** If no candidate fits even alone, only the smallest may be a member, and there is a `warning`. */
export async function sizeLimit(
  tuning: Tuning,
  candidates: readonly ScoredCandidate[],
  read: ReadStageBytes,
): Promise<{ mayJoin: MayJoin; warning?: string }> {
  const maxMegabytes = tuning.blend?.maxMegabytes;
  if (maxMegabytes === undefined) return { mayJoin: () => () => true };
  const parts = await partsOf(tuning, candidates, read);
  const alone = parts.map((own) => BLEND_BYTES + sumOf([...own.values()]));
  const least = Math.min(...alone);
  if (least > maxMegabytes * MEGABYTE) {
    const smallest = alone.indexOf(least);
    return {
      mayJoin: () => (candidate) => candidate === smallest,
      warning:
        `No candidate fits in blend.maxMegabytes, which is ${maxMegabytes}, so the model is the smallest one alone: ` +
        `candidate ${candidates[smallest].candidate}, of about ${Number((least / MEGABYTE).toPrecision(2))} MB. Raise the limit, or add smaller candidates.`,
    };
  }
  const mayJoin: MayJoin = (members) => {
    const held = new Map(members.flatMap((member) => [...parts[member]]));
    const room = maxMegabytes * MEGABYTE - BLEND_BYTES - sumOf([...held.values()]);
    return (candidate) => {
      let added = 0;
      for (const [part, bytes] of parts[candidate]) if (!held.has(part)) added += bytes;
      return added <= room;
    };
  };
  return { mayJoin };
}
