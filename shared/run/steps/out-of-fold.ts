// A run's out-of-fold predictions. Each fold stores its own in pieces, which are merged a few at a time.
import { StoreError } from "../../base/errors.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { rowsWhere } from "../../frame/take.ts";
import { joinBatches } from "../../io/assemble.ts";
import { type Batch, joinLayouts, layoutsOf } from "../../io/batch.ts";
import { decodeBatch, encodeShard } from "../../io/shards/arrow.ts";
import { SHARD_FORMAT } from "../../io/shards/manifest.ts";
import { copyRows, cutBatch } from "../../io/shards/shard-writer.ts";
import { toCsv } from "../../io/write-csv.ts";
import type { Store } from "../../store/store.ts";
import { renumbered } from "../../tuning/scoring/class-order.ts";
import { mergePredictions, rowNumbersOf } from "../../tuning/scoring/out-of-fold.ts";
import type { TaskAddress } from "../../tuning/task.ts";
import { inlinePredictionsOf } from "../format-1-runs.ts";
import { requireDocument, type StoredResult } from "../records.ts";
import { runKeys } from "../run-keys.ts";

const PIECE_BYTES = 2 ** 20;

/** The final model's classes in its order, from `finalClasses`. Each fold's predictions are renumbered to match. */
type Classes = readonly string[] | undefined;

/** Where a fold's predictions are. A blend's are stored beside the best candidate's result, which says nothing of them. */
export type PredictionsAddress = TaskAddress & Pick<StoredResult, "predictionPieces" | "predictedClasses">;

/** Gives the number of pieces. Call it before the task's result is stored, so that a result always has them. */
export async function putPredictions(
  store: Store,
  runId: string,
  address: TaskAddress,
  predictions: Batch,
): Promise<number> {
  let pieces = 0;
  for (const piece of cutBatch(predictions, PIECE_BYTES))
    await store.put(runKeys(runId).predictionPiece(address, pieces++), encodeShard(piece, SHARD_FORMAT));
  return pieces;
}

async function* piecesOf(
  store: Store,
  runId: string,
  address: PredictionsAddress,
  classes: Classes,
): AsyncGenerator<Batch, undefined> {
  const keys = runKeys(runId);
  const result = await requireDocument<StoredResult>(store, keys.result(address));
  const { predictionPieces = 0, predictedClasses } = { ...result, ...address };
  const inline = inlinePredictionsOf(result);
  if (inline) yield inline;
  for (let piece = 0; piece < predictionPieces; piece++) {
    const key = keys.predictionPiece(address, piece);
    const bytes = await store.get(key);
    if (!bytes) throw new StoreError(`${store.uri(key)} is missing. Start the run anew.`);
    yield renumbered(decodeBatch(bytes), predictedClasses, classes);
  }
}

/** Consecutive stretches of the data, each merged from all the folds. A fold's own rows ascend. */
async function* stretches(
  store: Store,
  runId: string,
  folds: readonly PredictionsAddress[],
  classes: Classes,
): AsyncGenerator<DataFrame> {
  const sources = folds.map((address) => piecesOf(store, runId, address, classes));
  const held = await Promise.all(sources.map(async (source) => (await source.next()).value));
  while (held.some(Boolean)) {
    // No piece that is still to come has a row before this one.
    const lastRow = Math.min(
      ...held.map((piece) => (piece ? rowNumbersOf(piece).reduce((a, b) => Math.max(a, b)) : Infinity)),
    );
    const cut = (piece: Batch, isEarly: boolean) => {
      const rows = rowNumbersOf(piece);
      return copyRows(
        piece,
        rowsWhere(rows.length, (at) => rows[at] <= lastRow === isEarly),
      );
    };
    yield mergePredictions(held.map((piece) => piece && cut(piece, true)));
    for (const [fold, piece] of held.entries()) {
      const rest = piece && cut(piece, false);
      held[fold] = rest?.numRows === 0 ? (await sources[fold].next()).value : rest;
    }
  }
}

export async function writeOutOfFold(
  store: Store,
  runId: string,
  folds: readonly PredictionsAddress[],
  classes?: Classes,
): Promise<void> {
  async function* lines() {
    let hasHeader = false;
    for await (const stretch of stretches(store, runId, folds, classes)) {
      const [first, ...rest] = toCsv(stretch);
      yield* [hasHeader ? first.slice(first.indexOf("\n") + 1) : first, ...rest].map((text) => Buffer.from(text));
      hasHeader = true;
    }
    if (!hasHeader) yield Buffer.from([...toCsv(mergePredictions([]))].join(""));
  }
  await store.putStream(runKeys(runId).predictions, lines());
}

/** Reads all of a run's out-of-fold predictions into memory. Undefined unless the run kept them. */
export async function readOutOfFold(
  store: Store,
  runId: string,
  folds: readonly PredictionsAddress[],
  classes?: Classes,
): Promise<DataFrame | undefined> {
  const readFold = async (address: PredictionsAddress) => {
    const pieces: Batch[] = [];
    for await (const piece of piecesOf(store, runId, address, classes)) pieces.push(piece);
    return pieces.length > 0 ? joinBatches(pieces, joinLayouts(pieces.flatMap(layoutsOf))) : undefined;
  };
  return folds.length > 0 ? mergePredictions(await Promise.all(folds.map(readFold))) : undefined;
}
