// Runs a frame through a model's stages, so that a row which a stage refuses or drops costs no other row its answer.
import { InputError } from "../base/errors.ts";
import { isFiniteAt } from "../frame/checked.ts";
import { type Column, cellAt, type VectorColumn } from "../frame/column.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import { FaultyRows } from "../frame/rows-error.ts";
import { rowsWhere } from "../frame/take.ts";
import type { Transformer } from "../pipeline/stage.ts";
import { hasRowNumbers, rowNumbersIn } from "./outputs.ts";
import type { Outputs, Prediction } from "./prediction.ts";

export interface RowOutcomes {
  answered(row: number, prediction: Prediction): void;
  /** `isVague` if the reason does not say which cell is at fault. */
  failed(row: number, reason: string, isVague: boolean): void;
}

const rowNumbersOf = (data: DataFrame) => (hasRowNumbers(data) ? rowNumbersIn(data) : undefined);

function slotsAt(column: Column | undefined, row: number): number[] | undefined {
  if (column?.kind === "dense") return column.slots.map((slot) => slot[row]);
  return column?.kind === "sparse" ? (cellAt(column, row) as { toArray(): number[] }).toArray() : undefined;
}

export class FrameScorer {
  constructor(
    private readonly stages: readonly Transformer[],
    private readonly outputs: Outputs,
    private readonly outcomes: RowOutcomes,
  ) {}

  /** `rows` has the number of each of the frame's rows, which its column of row numbers repeats. */
  score(data: DataFrame, rows: Int32Array, firstStage = 0): void {
    if (data.numRows === 0) return;
    const stage = this.stages[firstStage];
    if (!stage) {
      this.collect(data, rows);
      return;
    }
    const output = this.transform(data, rows, firstStage);
    if (!output) return;
    const kept = rowNumbersOf(output) ?? (rows.length === 1 ? rows.subarray(0, output.numRows) : undefined);
    if (!kept) {
      // The stage made a table of its own, in which only a lone row can be recognised.
      this.scoreHalves(data, rows, firstStage);
      return;
    }
    if (kept.length < rows.length) {
      const present = new Set(kept);
      for (const row of rows) if (!present.has(row)) this.outcomes.failed(row, `${stage} leaves this row out`, true);
    }
    this.score(output.numRows > kept.length ? output.limit(kept.length) : output, kept, firstStage + 1);
  }

  /** Runs the stage. If it fails, the rows are dealt with in smaller parts and this returns undefined. */
  private transform(data: DataFrame, rows: Int32Array, at: number): DataFrame | undefined {
    const stage = this.stages[at];
    try {
      return stage.transform(data);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const faulty = error.cause instanceof FaultyRows && error.cause.rows.length > 0 ? error.cause : undefined;
      const numbers = faulty && (rowNumbersOf(faulty.data as DataFrame) ?? (rows.length === 1 ? rows : undefined));
      if (faulty && numbers) {
        const refused = new Set(faulty.rows.map((row) => numbers[row]));
        for (const row of faulty.rows) {
          this.outcomes.failed(numbers[row], `${faulty.faultOf(row)}, and ${stage} cannot take that`, false);
        }
        this.scoreWhere(data, rows, at, (row) => !refused.has(rows[row]));
      } else if (rows.length === 1) this.outcomes.failed(rows[0], error.message.replace(/\.$/, ""), false);
      else this.scoreHalves(data, rows, at);
      return undefined;
    }
  }

  private scoreHalves(data: DataFrame, rows: Int32Array, stage: number): void {
    this.scoreWhere(data, rows, stage, (row) => row < rows.length / 2);
    this.scoreWhere(data, rows, stage, (row) => row >= rows.length / 2);
  }

  private scoreWhere(data: DataFrame, rows: Int32Array, stage: number, keep: (row: number) => boolean): void {
    const chosen = rowsWhere(rows.length, keep);
    this.score(
      data.takeRows(chosen),
      chosen.map((row) => rows[row]),
      stage,
    );
  }

  private collect(output: DataFrame, rows: Int32Array): void {
    const { outputs, outcomes } = this;
    const columnOf = (name?: string) => (name && output.schema.has(name) ? output.column(name) : undefined);
    const prediction = output.column(outputs.prediction);
    const [probability, raw] = [columnOf(outputs.probability), columnOf(outputs.rawPrediction)];
    // A cluster comes with no score that would show a NaN among the features.
    const isCluster = !raw && !probability && prediction.kind === "number" && prediction.integer;
    const features = isCluster ? (columnOf(outputs.features) as VectorColumn | undefined) : undefined;
    for (const [at, row] of rows.entries()) {
      const cell = "size" in prediction ? slotsAt(prediction, at) : cellAt(prediction, at);
      const answer = outputs.answer(cell, slotsAt(probability, at), slotsAt(raw, at));
      if (answer && (!features || isFiniteAt(features, at))) outcomes.answered(row, answer);
      else outcomes.failed(row, "the model has no finite answer for this row", true);
    }
  }
}
