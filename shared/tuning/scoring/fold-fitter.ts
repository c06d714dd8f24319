import { sumOf } from "../../base/arrays.ts";
import { createFitContext, type FitContextOptions } from "../../base/fit-context.ts";
import { LruCache } from "../../base/lru-cache.ts";
import { onShareOfRows } from "../../base/row-share.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import { byteSizeOf } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { flatten } from "../../pipeline/component.ts";
import { stopsEarly } from "../../pipeline/early-stopping.ts";
import { Estimator, type Model, type PipelineStage, Transformer } from "../../pipeline/stage.ts";
import { withRowNumbers } from "../../predict/outputs.ts";
import { condenseCurve } from "../analysis/early-stopping.ts";
import { signatureOf } from "../candidate.ts";
import type { Folds } from "../folds/folds.ts";
import type { Task, ValidationCurve } from "../task.ts";
import { stagesBehind } from "../unused-stages.ts";

export const CACHE_BYTES = 256 * 2 ** 20;
const CACHED_ENTRIES = 64;
const CACHED_MODELS = 4;
const CACHED_FEATURE_MODELS = 16;

/** The data in memory or, where it is too large to hold twice, a way to read some of its rows. */
export type RowSource = DataFrame | { readonly bytes: number; read(rows: Int32Array): Promise<DataFrame> };

export type Pausing = Pick<FitContextOptions, "shouldPause" | "states">;

/** A fold's rows after the first few stages. */
interface Prefix {
  readonly fitted: readonly Transformer[];
  readonly train: DataFrame;
  readonly validation: DataFrame;
  /** How many validation rows there were before any stage dropped some. */
  readonly numHeldOut: number;
  readonly warnings: readonly string[];
  /** What all this took to make, whichever task it was made for. */
  readonly seconds: number;
}

/** A fold's rows just before the last estimator, and the fitted stages from there on. */
export interface FittedFold extends Prefix {
  readonly rest: readonly Transformer[];
  readonly curve?: ValidationCurve;
}

interface FittedStage {
  readonly model: Model;
  readonly warnings: readonly string[];
  readonly curve?: ValidationCurve;
  readonly seconds: number;
}

/** All the rows after some row-wise stages. */
interface RowWiseOutput {
  readonly rows: DataFrame;
  readonly seconds: number;
}

interface KeptModel extends FittedStage {
  readonly estimator: Estimator;
}

export const splitKey = ({ outer, fold, fraction }: Task): string => `${outer}/${fold}/${fraction}`;

/** Equal for tasks that one fit may serve. */
export function sharedFitKey(task: Task, stages: readonly PipelineStage[]): string {
  const last = stages.findLastIndex((stage) => stage instanceof Estimator);
  return (
    splitKey(task) +
    stages
      .slice(0, last + 1)
      .map((stage, at) => signatureOf(stage, { ignoreSharing: at === last }))
      .join()
  );
}

function covers(wider: Estimator, narrower: Estimator): boolean {
  const counterparts = flatten(wider);
  return flatten(narrower).every((part, at) => {
    const other = counterparts[at];
    const nested = part.params.filter(({ spec }) => spec.sharing === "nested");
    return (
      nested.every((param) => (other.getOrDefault(param) as number) >= (part.getOrDefault(param) as number)) &&
      (!(part instanceof Estimator) || part.canFitFrom(other as Estimator))
    );
  });
}

const addedSizes = (before: DataFrame, after: DataFrame) =>
  after.columns.filter((name) => !before.schema.has(name)).map((name) => byteSizeOf(after.column(name)));

const addedBytes = (before: DataFrame, after: DataFrame) => sumOf(addedSizes(before, after));

/** A fold copies only the columns that are read: about the data's own, or the widest that was made from them. */
const copiedBytes = (data: DataFrame, widened: DataFrame) =>
  Math.max(8 * data.numRows * data.columns.length, ...addedSizes(data, widened));

/**
 * Fits stages on folds, and does no work twice: leading row-wise stages run once for all folds, each distinct prefix is
 * fitted once for each fold, and a fit serves the candidates that it covers. None of this changes a result.
 */
export class FoldFitter {
  private readonly prefixes = new LruCache<Prefix>(CACHE_BYTES);
  private readonly rowWiseOutputs = new LruCache<RowWiseOutput | false>(CACHE_BYTES);
  private readonly models = new LruCache<KeptModel[]>(CACHED_MODELS);
  private readonly featureModels = new LruCache<FittedStage>(CACHED_FEATURE_MODELS);
  /** The fold of the last task, and the size of the prefixes that were made for it. */
  private lastFold = { key: "", bytes: 0 };

  constructor(
    private readonly source: RowSource,
    private readonly folds: Folds,
    private readonly numberRows: boolean,
  ) {}

  /** Where the cache cannot hold every fold, the last one's rows would be gone before its turn came again, so they go now. */
  makeRoomFor(task: Task, numFolds: number): void {
    if (this.lastFold.key === splitKey(task)) return;
    if (this.lastFold.bytes * numFolds > CACHE_BYTES) this.prefixes.makeRoom(Infinity);
    this.lastFold = { key: splitKey(task), bytes: 0 };
  }

  async fit(task: Task, stages: readonly PipelineStage[], pausing: Pausing): Promise<FittedFold> {
    const last = stages.findLastIndex((stage) => stage instanceof Estimator);
    const prefix = await this.prefix(task, stages.slice(0, Math.max(last, 0)), pausing);
    const after = stages.slice(last + 1) as Transformer[];
    if (last < 0) return { ...prefix, rest: after };

    const estimator = stages[last] as Estimator;
    const key = sharedFitKey(task, stages);
    const kept = this.models.get(key) ?? [];
    const wider = kept.find((other) => covers(other.estimator, estimator));
    // An outer fold's rows judge the whole search, so nothing stops on them.
    const stoppingRows = task.fold !== undefined && stopsEarly(estimator) ? prefix.validation : undefined;
    const { model, warnings, curve, seconds } = wider
      ? { ...wider, model: estimator.fitFrom(wider.model) }
      : await fitStage(estimator, prefix.train, pausing, stoppingRows);
    if (!wider) this.models.set(key, [{ estimator, model, warnings, curve, seconds }, ...kept].slice(0, CACHED_MODELS));
    return {
      ...prefix,
      warnings: [...prefix.warnings, ...warnings],
      rest: [model, ...after],
      curve,
      seconds: prefix.seconds + seconds,
    };
  }

  private async prefix(task: Task, stages: readonly PipelineStage[], pausing: Pausing): Promise<Prefix> {
    const key = splitKey(task) + stages.map((stage) => signatureOf(stage)).join();
    const known = this.prefixes.get(key);
    if (known) return known;
    const remember = (prefix: Prefix, bytes: number) => {
      this.lastFold.bytes += bytes;
      return this.prefixes.set(key, prefix, Math.max(bytes, CACHE_BYTES / CACHED_ENTRIES));
    };

    const { source } = this;
    const rowWise = !("read" in source) && this.afterRowWise(source, stages);
    if (rowWise || stages.length === 0) {
      const bytes = "read" in source ? source.bytes : copiedBytes(source, rowWise ? rowWise.rows : source);
      this.prefixes.makeRoom(bytes);
      const splitting = stopwatch();
      const { train, validation } = this.folds.split(task);
      const read = async (rows: Int32Array) =>
        "read" in source ? source.read(rows) : (rowWise ? rowWise.rows : source).takeRows(rows);
      const [training, held] = [await read(train), await read(validation)];
      const numbered = this.numberRows ? withRowNumbers(held, validation) : held;
      return remember(
        {
          fitted: stages as Transformer[],
          train: training,
          validation: numbered,
          numHeldOut: held.numRows,
          warnings: [],
          seconds: (rowWise ? rowWise.seconds : 0) + splitting(),
        },
        bytes,
      );
    }

    const before = await this.prefix(task, stages.slice(0, -1), pausing);
    const stage = stages[stages.length - 1];
    const { model, warnings, seconds } =
      stage instanceof Estimator
        ? await this.fitLeading(task, stage, stages.slice(0, -1), before.train, pausing)
        : { model: stage as Transformer, warnings: [], seconds: 0 };
    const transforming = stopwatch();
    const share = before.train.numRows / (before.train.numRows + before.validation.numRows) || 1;
    const train = onShareOfRows(share, () => model.transformTrainingRows(before.train));
    const validation = model.transform(before.validation);
    const prefix = {
      fitted: [...before.fitted, model],
      train,
      validation,
      numHeldOut: before.numHeldOut,
      warnings: [...before.warnings, ...warnings],
      seconds: before.seconds + seconds + transforming(),
    };
    return remember(
      prefix,
      "read" in source ? source.bytes : addedBytes(before.train, train) + addedBytes(before.validation, validation),
    );
  }

  /** Candidates that leave out different stages ahead of this one still share its fit. */
  private async fitLeading(
    task: Task,
    stage: Estimator,
    before: readonly PipelineStage[],
    train: DataFrame,
    pausing: Pausing,
  ): Promise<FittedStage> {
    if (!stage.declaration.onlyAddsColumn) return fitStage(stage, train, pausing);
    const key = splitKey(task) + [...stagesBehind(stage, before), stage].map((each) => signatureOf(each)).join();
    return this.featureModels.get(key) ?? this.featureModels.set(key, await fitStage(stage, train, pausing));
  }

  /** All the rows after these stages; false unless the stages are row-wise, and keep and accept every row. */
  private afterRowWise(data: DataFrame, stages: readonly PipelineStage[]): RowWiseOutput | false {
    const stage = stages.at(-1);
    if (!stage) return { rows: data, seconds: 0 };
    if (!stages.every((each) => each instanceof Transformer && each.declaration.rowWise)) return false;
    const key = stages.map((each) => signatureOf(each)).join();
    const known = this.rowWiseOutputs.get(key);
    if (known !== undefined) return known;
    const before = this.afterRowWise(data, stages.slice(0, -1));
    try {
      const transforming = stopwatch();
      const after = before && (stage as Transformer).transform(before.rows);
      if (before && after && after.numRows === before.rows.numRows)
        return this.rowWiseOutputs.set(
          key,
          { rows: after, seconds: before.seconds + transforming() },
          addedBytes(before.rows, after),
        );
    } catch {
      // The fold by fold path raises the error again, for those folds that hold the bad row.
    }
    return this.rowWiseOutputs.set(key, false);
  }
}

async function fitStage(
  estimator: Estimator,
  train: DataFrame,
  pausing: Pausing,
  validationRows?: DataFrame,
): Promise<FittedStage> {
  const warnings: string[] = [];
  let curve: ValidationCurve | undefined;
  const context = createFitContext({
    ...pausing,
    discardsRows: true,
    warn: (message) => warnings.push(message),
    validationRows,
    recordCurve(losses, { onOwnRows = false } = {}) {
      curve = validationRows && condenseCurve(losses, !onOwnRows);
    },
  });
  const fitting = stopwatch();
  const model = await estimator.fitWithin(train, context);
  return { model, warnings, curve, seconds: fitting() };
}
