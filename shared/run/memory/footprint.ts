// What a candidate's stages make of each row, found by fitting those ahead of its learner on a sample.

import { createFitContext } from "../../base/fit-context.ts";
import { onShareOfRows } from "../../base/row-share.ts";
import type { Column } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { flatten } from "../../pipeline/component.ts";
import { Estimator, type PipelineStage, Transformer } from "../../pipeline/stage.ts";
import { textSetting } from "../../pipeline/wiring.ts";
import { signatureOf } from "../../tuning/candidate.ts";
import { candidatesToCheck } from "../../tuning/check.ts";
import { stringsIn } from "../../tuning/columns.ts";
import type { Tuning } from "../../tuning/tuning.ts";
import { stagesToRun } from "../../tuning/unused-stages.ts";

/** A search with more distinct lists of leading stages is judged by this many, spread over it. */
const MAX_PROBED_PREFIXES = 16;

/** What a candidate's first few stages take for each row, beyond what those before them do. */
export interface Layer {
  /** Equal for candidates that share these stages. */
  readonly key: string;
  readonly bytes: number;
  /** The size as the cache of prefixes counts it, which includes arrays that are shared with earlier stages. */
  readonly cachedBytes: number;
}

export interface Footprint {
  /** What the leading row-wise stages add, once for all folds. */
  readonly rowWise: Layer;
  /** A fold's copy of the columns that the later stages read. */
  readonly copy: Layer;
  /** What each of those stages adds. */
  readonly stages: readonly Layer[];
  /** The width of the learner's features, and how many of them are stored. */
  readonly cells: number;
  readonly values: number;
  /** The last estimators of the candidates that have these leading stages. */
  readonly learners: readonly PipelineStage[];
}

/** A dictionary of strings is left out, as it does not grow in step with the rows. */
function arraysOf(column: Column): readonly ArrayBufferView[] {
  switch (column.kind) {
    case "string":
      return [column.codes];
    case "array":
      return [column.offsets, ...arraysOf(column.items)];
    case "dense":
      return column.slots;
    case "sparse":
      return [column.offsets, column.indices, column.values];
    default:
      return [column.values];
  }
}

const arraysIn = (frame: DataFrame, names = frame.columns) => names.flatMap((name) => arraysOf(frame.column(name)));

const bytesPerRow = (arrays: Iterable<ArrayBufferView>, { numRows }: DataFrame) =>
  Array.from(arrays).reduce((bytes, { byteLength }) => bytes + byteLength, 0) / numRows;

const prefixKey = (stages: readonly PipelineStage[]) => stages.map((stage) => signatureOf(stage)).join();

const addedColumns = (before: DataFrame, after: DataFrame) => after.columns.filter((name) => !before.schema.has(name));

/** An array that is shared, as an assembler's are, adds nothing. */
function layerOf(stages: readonly PipelineStage[], before: DataFrame, after: DataFrame, sample: DataFrame): Layer {
  const added = new Set(arraysIn(after));
  for (const array of arraysIn(before)) added.delete(array);
  const cachedBytes = bytesPerRow(arraysIn(after, addedColumns(before, after)), sample);
  return { key: prefixKey(stages), bytes: bytesPerRow(added, sample), cachedBytes };
}

function featuresOf(frame: DataFrame, learner: PipelineStage): Pick<Footprint, "cells" | "values"> {
  const name = textSetting(learner, "featuresCol") ?? "";
  const column = frame.schema.has(name) ? frame.column(name) : undefined;
  if (column?.kind === "sparse") return { cells: column.size, values: column.values.length / (column.length || 1) };
  const width = column?.kind === "dense" ? column.size : 0;
  return { cells: width, values: width };
}

async function footprintOf(
  tuning: Tuning,
  leading: readonly PipelineStage[],
  learners: readonly PipelineStage[],
  sample: DataFrame,
  share: number,
): Promise<Footprint> {
  const context = createFitContext({ warn() {}, discardsRows: true });
  const firstOnFold = leading.findIndex((stage) => !(stage instanceof Transformer && stage.declaration.rowWise));
  const numRowWise = firstOnFold < 0 ? leading.length : firstOnFold;
  const frames = [sample];
  for (const stage of leading) {
    const rows = frames[frames.length - 1];
    const model = stage instanceof Estimator ? await stage.fitWithin(rows, context) : (stage as Transformer);
    frames.push(onShareOfRows(share, () => model.transformTrainingRows(rows)));
  }

  const whole = frames[numRowWise];
  const readers = [...leading.slice(numRowWise), learners[0], tuning.evaluator].flatMap(flatten);
  const named = new Set(stringsIn(readers));
  const readsAny = readers.some(({ declaration }) => declaration.readsAnyColumn);
  const read = whole.columns.filter((name) => readsAny || named.has(name));
  const rowWise = layerOf(leading.slice(0, numRowWise), sample, whole, sample);
  const widths = addedColumns(sample, whole).map((name) => bytesPerRow(arraysIn(whole, [name]), sample));
  return {
    rowWise,
    copy: {
      key: rowWise.key,
      bytes: bytesPerRow(arraysIn(whole, read), sample),
      cachedBytes: Math.max(8 * sample.columns.length, ...widths),
    },
    stages: leading
      .map((_, at) => layerOf(leading.slice(0, at + 1), frames[at], frames[at + 1], sample))
      .slice(numRowWise),
    ...featuresOf(frames[leading.length], learners[0]),
    learners,
  };
}

/** One for each distinct list of leading stages. `sample` is this `share` of all the rows. */
export async function measureFootprints(tuning: Tuning, sample: DataFrame, share: number): Promise<Footprint[]> {
  const byPrefix = new Map<string, { leading: PipelineStage[]; learners: PipelineStage[] }>();
  for (const params of candidatesToCheck(tuning.space)) {
    const stages = stagesToRun(tuning, params);
    const last = stages.findLastIndex((stage) => stage instanceof Estimator);
    const [leading, learner] = [stages.slice(0, last), stages.at(last)];
    const key = prefixKey(leading);
    if (!byPrefix.has(key)) byPrefix.set(key, { leading, learners: [] });
    if (learner) byPrefix.get(key)?.learners.push(learner);
  }
  // Start from the last candidate, which is likely the largest, as a grid's values mostly ascend.
  const stride = Math.ceil(byPrefix.size / MAX_PROBED_PREFIXES);
  const probed = [...byPrefix.values()].reverse().filter((_, at) => at % stride === 0);
  const footprints: Footprint[] = [];
  for (const { leading, learners } of probed) {
    try {
      footprints.push(await footprintOf(tuning, leading, learners, sample, share));
    } catch {
      // If it fails on all the rows too, its fits will say why.
    }
  }
  return footprints;
}
