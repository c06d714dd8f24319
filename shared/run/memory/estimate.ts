// The peak memory of a process that makes a run's fits, or its refit. `npm run bench:memory` checks it against measured peaks.
import { sumOf } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { grouped } from "../../base/wording.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { loadShards, ShardLostError, type ShardManifest } from "../../io/shards/index.ts";
import { flatten } from "../../pipeline/component.ts";
import type { Store } from "../../store/store.ts";
import { type FoldSurvey, withClasses } from "../../tuning/folds/survey.ts";
import { CACHE_BYTES } from "../../tuning/scoring/fold-fitter.ts";
import { countSplits } from "../../tuning/settings.ts";
import type { Tuning } from "../../tuning/tuning.ts";
import { type Capacity, isStack } from "../host.ts";
import { type Footprint, type Layer, measureFootprints } from "./footprint.ts";

const MEGABYTE = 2 ** 20;

/** Larger data is not held whole beside a fold's copy of it: each fold is read from the shards instead. */
const MAX_HELD_BYTES = 256 * MEGABYTE;

/** Node, the code, and the garbage of a fit. */
const BASE_MB = 150;
/** What is left of the shards once they have been read, until V8 collects it. */
const MAX_LOADING_BYTES = 64 * MEGABYTE;
/** Each row's fold, label and weight, as the folds and the learner keep them. */
const BYTES_PER_ROW = 24;
/** A validation row's prediction, and what a metric sorts; and its raw score and probability for each class. */
const BYTES_PER_SCORED_ROW = 64;
const BYTES_PER_SCORED_CLASS = 16;
const MARGIN = 1.03;

const SAMPLE_ROWS = 2000;
const SAMPLED_SHARDS = 8;
/** On this machine the estimate only limits the threads, so a short run is not delayed by a sample. */
const MIN_LOCALLY_SAMPLED = { rows: 100_000, bytes: 16 * MEGABYTE };

export const bytesOf = ({ columnBytes }: ShardManifest): number => sumOf(Object.values(columnBytes));

export const isHeldWhole = (data: ShardManifest): boolean => bytesOf(data) <= MAX_HELD_BYTES;

/** What any fit needs: the columns, and a few numbers for each row. */
const leastMb = (data: ShardManifest) => Math.ceil((1.2 * bytesOf(data) + 40 * data.numRows) / MEGABYTE) + BASE_MB;

const remedyFor = (capacity: Capacity) =>
  `${isStack(capacity) ? "Raise the stack's largeMemoryMb, or use" : "Use"} fewer columns, or fewer rows with data.sample.`;

export function checkRoomForData(data: ShardManifest, capacity: Capacity): void {
  if (leastMb(data) <= capacity.memoryMb) return;
  throw new InputError(
    `a fit on this data needs about ${leastMb(data)} MB of memory, and ${capacity.memoryMb} MB is the most there is. ${remedyFor(capacity)}`,
    { field: "data" },
  );
}

/** Warns if memory may run short. It is no error, as the estimate errs high and is that of the largest candidate. */
export function memoryWarnings(memoryMb: number, capacity: Capacity): string[] {
  if (memoryMb <= capacity.memoryMb) return [];
  return [
    `The largest candidate may need ${grouped(memoryMb)} MB of memory, and ${grouped(capacity.memoryMb)} MB is the most there is. ${remedyFor(capacity)}`,
  ];
}

/** Evenly spaced rows of evenly spaced shards. Undefined if one of those is lost, which the first fit will find too. */
async function sampleOf(store: Store, data: ShardManifest): Promise<DataFrame | undefined> {
  const stride = Math.ceil(data.shards.length / SAMPLED_SHARDS);
  const shards = data.shards.filter((_, at) => at % stride === 0);
  const numRows = sumOf(shards.map((shard) => shard.numRows));
  const length = Math.min(SAMPLE_ROWS, numRows);
  const rows = Int32Array.from({ length }, (_, at) => (at * numRows) / length);
  try {
    return await loadShards(store, { ...data, shards, numRows }, { rows });
  } catch (error) {
    if (error instanceof ShardLostError) return undefined;
    throw error;
  }
}

const bytesIn = (layers: readonly Layer[]) => sumOf(layers.map(({ bytes }) => bytes));

const distinct = (layers: readonly Layer[]) => [...new Map(layers.map((layer) => [layer.key, layer])).values()];

function workingBytes({ learners, cells, values }: Footprint, rows: number, classes: number): number {
  const size = { rows, cells: rows * cells, values: rows * values, classes };
  return learners
    .flatMap(flatten)
    .reduce(
      (most, { declaration, settings }) => Math.max(most, declaration.workingBytes?.(size, { ...settings }) ?? 0),
      0,
    );
}

/** The peak memory on top of the data itself. It must follow what Session and FoldFitter keep. */
function peakBytes(tuning: Tuning, data: ShardManifest, survey: FoldSurvey, footprints: readonly Footprint[]): number {
  const { numRows } = data;
  const most = (measure: (footprint: Footprint) => number) => Math.max(...footprints.map(measure));
  const classes = Math.max(1, ...survey.classes.map(([, { categories = 1 }]) => categories));
  const trainRows = survey.folds.reduce((rows, fold) => Math.max(rows, fold.trainRows), 0);
  const scoredRows = survey.folds.reduce((rows, fold) => Math.max(rows, fold.validationRows), 0);
  const scoring =
    (BYTES_PER_SCORED_ROW + BYTES_PER_SCORED_CLASS * classes) * (tuning.validation.trainScores ? numRows : scoredRows);
  const fitting = (rows: number) =>
    most((each) => numRows * bytesIn([each.rowWise, ...each.stages]) + workingBytes(each, rows, classes));
  const loading = Math.min(bytesOf(data), MAX_LOADING_BYTES);
  const refit = fitting(numRows) + loading;
  if (!isHeldWhole(data)) return Math.max(refit, fitting(trainRows) + Math.max(scoring, loading));

  // A cache holds other candidates' layers beside those of the fit in hand.
  const others = (layersOf: (footprint: Footprint) => Layer[]) =>
    Math.min(
      numRows * (bytesIn(distinct(footprints.flatMap(layersOf))) - most((each) => bytesIn(layersOf(each)))),
      CACHE_BYTES,
    );
  const ofFold = (each: Footprint) => [each.copy, ...each.stages];
  const oneFold = numRows * most((each) => each.copy.bytes) + fitting(trainRows) + others(ofFold);
  const layers = distinct(footprints.flatMap(ofFold));
  const numFolds = countSplits(tuning.validation);
  const keepsEveryFold = numFolds * numRows * sumOf(layers.map(({ cachedBytes }) => cachedBytes)) <= CACHE_BYTES;
  // A learner's bins stay with the fold that they were made from. They are about a quarter of its working memory.
  const otherFold = numRows * bytesIn(layers) + most((each) => workingBytes(each, trainRows, classes)) / 4;
  const folds = oneFold + (keepsEveryFold ? (numFolds - 1) * otherFold : 0);
  return Math.max(refit, folds + others((each) => [each.rowWise]) + scoring);
}

/** What the largest candidate needs, in a process that has made other fits of the run before. */
export async function estimateMemoryMb(
  store: Store,
  tuning: Tuning,
  data: ShardManifest,
  survey: FoldSurvey,
  capacity: Capacity,
): Promise<number> {
  const { numRows } = data;
  const isLarge = numRows >= MIN_LOCALLY_SAMPLED.rows || bytesOf(data) >= MIN_LOCALLY_SAMPLED.bytes;
  const sample = numRows > SAMPLE_ROWS && (isLarge || isStack(capacity)) ? await sampleOf(store, data) : undefined;
  const footprints = sample
    ? await measureFootprints(tuning, withClasses(sample, survey), sample.numRows / numRows)
    : [];
  if (footprints.length === 0) return leastMb(data);
  const bytes = bytesOf(data) + peakBytes(tuning, data, survey, footprints) + BYTES_PER_ROW * numRows;
  return BASE_MB + Math.ceil((MARGIN * bytes) / MEGABYTE);
}
