// A model's outputs for labelled rows, beside the truth. Rows are read as `predict` reads them, and their inputs are not kept.
import { InputError } from "../../base/errors.ts";
import { counted, grouped, listOf, quote } from "../../base/wording.ts";
import { type Column, numberColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import type { ModelInput } from "../../frame/model-input.ts";
import { joinBatches } from "../../io/assemble.ts";
import { type Batch, joinLayouts, layoutsOf } from "../../io/batch.ts";
import { columnOfInput } from "../../io/inputs/input-rows.ts";
import type { SourceRows } from "../../io/inputs/read-input-rows.ts";
import { rowNumbersIn } from "../../predict/outputs.ts";
import type { Prediction } from "../../predict/prediction.ts";
import type { Predictor } from "../../predict/predictor.ts";
import { TrueClasses } from "./true-classes.ts";

export interface WantedColumns {
  /** The columns to keep from the model's output. */
  readonly outputs: readonly string[];
  /** Further columns of the file, such as weights. They are read after the model's inputs. */
  readonly extras: readonly ModelInput[];
  /** The label column, which is read after the others. Left out if the model's own stages make the label. */
  readonly label?: ModelInput;
}

export class ScoredRows {
  readonly trueClasses: TrueClasses | undefined;
  numRead = 0;
  private readonly batches: Batch[] = [];
  /** Each scored row's number, or its class's index. */
  private readonly truth: number[] = [];
  private readonly unseen = new Map<string, number>();
  private numUnlabelled = 0;
  private numFailed = 0;
  private firstFailure = "";

  constructor(
    private readonly predictor: Predictor,
    private readonly wanted: WantedColumns,
  ) {
    this.trueClasses = predictor.classes && new TrueClasses(predictor.classes);
  }

  add(all: SourceRows): void {
    const { predictor, wanted } = this;
    const numInputs = predictor.inputs.length;
    const rows = { ...all, inputs: predictor.inputs, cells: all.cells.slice(0, numInputs) };
    const truth =
      wanted.label && all.cells.at(-1)?.map((cell) => this.trueClasses?.indexOf(cell) ?? Number(cell ?? Number.NaN));
    const predictions = predictor.score(rows).map((prediction, row): Prediction => {
      if (prediction.error) {
        if (this.numFailed++ === 0) this.firstFailure = `${all.place(row)}: ${prediction.error}`;
        return prediction;
      }
      if (!truth || Number.isFinite(truth[row])) return prediction;
      this.numUnlabelled++;
      return { prediction: null, error: "no label" };
    });
    this.numRead += all.numRows;
    for (const name of [...all.unseen.values()].flat()) this.unseen.set(name, (this.unseen.get(name) ?? 0) + 1);

    for (const frame of predictor.answeredFrames(rows, predictions)) {
      const output = predictor.stages.reduce((data, stage) => stage.transform(data), frame);
      const places = Array.from(rowNumbersIn(output));
      const columns = new Map<string, Column>(wanted.outputs.map((name) => [name, output.column(name)]));
      for (const [at, input] of wanted.extras.entries())
        columns.set(
          input.name,
          columnOfInput(
            input,
            places.map((row) => all.cells[numInputs + at][row]),
          ),
        );
      this.batches.push({ numRows: places.length, columns });
      if (truth) for (const row of places) this.truth.push(truth[row]);
    }
  }

  /** `pairs` name each label column that an evaluator reads, with the predictions that it is compared to. */
  finish(pairs: ReadonlyMap<string, string>): DataFrame {
    const { batches, trueClasses, wanted } = this;
    if (batches.length === 0) throw new InputError(["there is no row to score.", ...this.warnings()].join(" "));
    const layouts = joinLayouts(batches.flatMap(layoutsOf)).map((layout) => ({
      ...layout,
      metadata: batches[0].columns.get(layout.name)?.metadata,
    }));
    const { columns, numRows } = joinBatches(batches, layouts);
    let output = DataFrame.fromColumns(columns, numRows);
    if (!wanted.label) return output;
    const truth = Float64Array.from(this.truth);
    if (trueClasses && this.countUnknown() === numRows)
      throw new InputError(
        `column ${quote(wanted.label.name)} holds ${listOf(trueClasses.unknown)}, but the model's classes are ${listOf(this.predictor.classes?.map(String) ?? [])}. Name another column with --label, or respell them with --read replace=….`,
      );
    for (const [labelCol, predictionCol] of pairs)
      output = trueClasses
        ? trueClasses.withLabels(output, labelCol, predictionCol, truth)
        : output.withColumn(labelCol, numberColumn(truth));
    return output;
  }

  private countUnknown(): number {
    const numClasses = this.predictor.classes?.length ?? Infinity;
    return this.truth.reduce((count, index) => count + Number(index >= numClasses), 0);
  }

  warnings(): string[] {
    const { numFailed, numUnlabelled, trueClasses } = this;
    const ofAll = (count: number) => `${grouped(count)} of ${counted(this.numRead, "row")}`;
    return [
      numUnlabelled > 0 && `${ofAll(numUnlabelled)} had no label, and no part in the scores.`,
      numFailed > 0 &&
        `${ofAll(numFailed)} could not be scored, and had no part in the scores. The first is ${this.firstFailure}`,
      trueClasses?.unknown.length &&
        `${ofAll(this.countUnknown())} had a label that is no class of the model, and counted as wrong: ${listOf(trueClasses.unknown)}.`,
      ...Array.from(
        this.unseen,
        ([name, count]) => `Column ${quote(name)} has a category unseen in training in ${ofAll(count)}.`,
      ),
    ].filter((warning) => typeof warning === "string");
  }
}
