import { InputError } from "../base/errors.ts";
import { quote } from "../base/wording.ts";
import type { Cell } from "../frame/column.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { ModelInput } from "../frame/model-input.ts";
import type { Schema } from "../frame/schema.ts";
import { rowsWhere } from "../frame/take.ts";
import { CellConverter, Unreadable } from "../io/inputs/cell-converter.ts";
import { withOptions } from "../io/inputs/column-readings.ts";
import { collectRows, emptyFrameOf, framesOf, type InputRows } from "../io/inputs/input-rows.ts";
import { checkRow, FieldFinder } from "../io/inputs/object-rows.ts";
import type { DataOptions } from "../io/options.ts";
import { inputsOf } from "../pipeline/model-inputs.ts";
import type { Transformer } from "../pipeline/stage.ts";
import { Explainer } from "./explain/explainer.ts";
import { withRowNumbers } from "./outputs.ts";
import { type ClassName, Outputs, type Prediction, type PredictOptions, runningStages } from "./prediction.ts";
import { compileRowScorer, type RowScorer } from "./row-scorer.ts";
import { FrameScorer } from "./score-frame.ts";
import { withFiniteInputs } from "./unusual-values.ts";

const MAX_SUSPECTS = 3;

/** The cells that may be why a row has no answer. */
function suspectsIn({ inputs, cells, unseen }: InputRows, row: number): string {
  const suspects = inputs.flatMap(({ name }, at) => {
    const cell = cells[at][row];
    if (unseen.get(row)?.includes(name)) return `column ${quote(name)} holds a value that the fit did not see`;
    if (cell === null) return `column ${quote(name)} is missing`;
    return typeof cell === "number" && !Number.isFinite(cell) ? `column ${quote(name)} is ${cell}` : [];
  });
  return suspects.length > 0 ? `: ${suspects.slice(0, MAX_SUSPECTS).join(", ")}` : "";
}

/** A fitted model that answers plain objects. A row's answer depends on that row alone. */
export class Predictor {
  /** The columns that the model reads. */
  readonly inputs: readonly ModelInput[];
  /** The classes, in the order of `probability`. Undefined unless the model classifies. */
  readonly classes: readonly ClassName[] | undefined;
  /** @internal */
  readonly outputs: Outputs;
  /** @internal The stages that run, in order. */
  readonly stages: readonly Transformer[];
  /** @internal The inputs, and all that the stages make of them. */
  readonly outputSchema: Schema;
  private readonly converters: readonly CellConverter[];
  private readonly fields: FieldFinder;
  /** Made for the first row. Null if the model has none. */
  private rowScorer: RowScorer | null | undefined;
  private explainer: Explainer | undefined;

  /** `options` say how cells are read, where that is to differ from training. `warn` is told, once each, of ways in which objects may be misread. */
  constructor(
    readonly model: Transformer,
    options: DataOptions = {},
    warn?: (message: string) => void,
  ) {
    this.stages = runningStages(model);
    this.outputs = new Outputs(this.stages);
    this.classes = this.outputs.classes;
    this.inputs = withFiniteInputs(model, inputsOf(model)).map((input) => withOptions(input, options));
    this.converters = this.inputs.map((input) => new CellConverter(input, warn));
    this.fields = new FieldFinder(
      this.inputs.map(({ name }) => name),
      warn,
    );
    // What no row could mend is the model's fault, and is not reported row by row.
    this.outputSchema = model.transformSchema(emptyFrameOf(this.inputs).schema);
  }

  /** Other fields are ignored, and an absent one is a missing value. A row that cannot be scored gets an `error`. */
  predict(row: object, options?: PredictOptions): Prediction {
    if (Array.isArray(row)) throw new InputError("predict takes one row. Give a list of rows to predictMany.");
    checkRow(row, "the row");
    return (options?.explain ? undefined : this.predictQuickly(row)) ?? this.predictMany([row], options)[0];
  }

  /** One prediction for each row, in order. */
  predictMany(rows: readonly object[], options?: PredictOptions): Prediction[] {
    if (!Array.isArray(rows)) throw new InputError(`predictMany takes a list of rows, not ${quote(rows)}.`);
    return this.score(this.read(rows), options);
  }

  /** @internal */
  read(given: readonly object[]): InputRows {
    const rows = Array.from(given, (row, at) => {
      checkRow(row, `row ${at + 1}`);
      return row;
    });
    const { converters, fields, inputs } = this;
    return collectRows(converters, rows.length, (at, row) =>
      converters[at].convert(fields.find(rows[row], inputs[at].name)),
    );
  }

  /** @internal */
  score(rows: InputRows, options?: PredictOptions): Prediction[] {
    const predictions = new Array<Prediction>(rows.numRows);
    for (const [row, error] of rows.errors) predictions[row] = { prediction: null, error };
    const scorer = new FrameScorer(this.stages, this.outputs, {
      answered(row, prediction) {
        predictions[row] = prediction;
      },
      failed(row, reason, isVague) {
        predictions[row] = { prediction: null, error: `${reason}${isVague ? suspectsIn(rows, row) : ""}.` };
      },
    });
    for (const part of framesOf(rows)) scorer.score(withRowNumbers(part.frame, part.rows), part.rows);
    for (const [row, unseen] of rows.unseen) predictions[row] = { ...predictions[row], unseen };
    if (options?.explain) this.addExplanations(rows, predictions);
    return predictions;
  }

  /** @internal The rows that have a prediction, with their row numbers. */
  answeredFrames(rows: InputRows, predictions: readonly Prediction[]): DataFrame[] {
    return framesOf(rows)
      .map((part) =>
        withRowNumbers(part.frame, part.rows).takeRows(
          rowsWhere(part.rows.length, (at) => !predictions[part.rows[at]].error),
        ),
      )
      .filter(({ numRows }) => numRows > 0);
  }

  private addExplanations(rows: InputRows, predictions: Prediction[]): void {
    const { classes, outputs } = this;
    this.explainer ??= new Explainer(
      this.stages,
      this.inputs.map(({ name }) => name),
      classes,
    );
    const classOf = (row: number) => outputs.classIndexOf(predictions[row]);
    for (const frame of this.answeredFrames(rows, predictions))
      for (const [row, explanation] of this.explainer.explain(frame, classOf))
        predictions[row] = { ...predictions[row], ...explanation };
  }

  private predictQuickly(row: Record<string, unknown>): Prediction | undefined {
    if (this.rowScorer === undefined) this.rowScorer = compileRowScorer(this.stages, this.inputs, this.outputs) ?? null;
    if (!this.rowScorer) return undefined;
    const cells: Cell[] = [];
    let unseen: string[] | undefined;
    for (const converter of this.converters) {
      const { name } = converter.input;
      const cell = converter.convert(this.fields.find(row, name));
      if (cell instanceof Unreadable) return undefined;
      if (converter.isUnseen(cell)) unseen = [...(unseen ?? []), name];
      cells.push(cell);
    }
    const prediction = this.rowScorer(cells);
    return prediction && unseen ? { ...prediction, unseen } : prediction;
  }
}
