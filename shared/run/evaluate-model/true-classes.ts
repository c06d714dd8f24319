// Matches the labels of new rows with a model's classes, however they are spelt.
import { type Cell, cellAt, numberColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import { isNoValue } from "../../io/clean-rows.ts";
import type { ClassName } from "../../predict/prediction.ts";

const TRUTHS = new Map(Object.entries({ true: "1", yes: "1", false: "0", no: "0" }));

/** Equal for 1, 1.0 and TRUE, and for texts that differ in case or in the spaces around them. */
function looseKey(label: string): string {
  const text = label.trim().normalize().toLowerCase();
  return TRUTHS.get(text) ?? (text !== "" && Number.isFinite(Number(text)) ? String(Number(text)) : text);
}

export class TrueClasses {
  /** The model's classes, and then the labels that are none of them. */
  readonly names: string[];
  private readonly indices: Map<string, number>;

  constructor(private readonly classes: readonly ClassName[]) {
    this.names = classes.map(String);
    this.indices = new Map(this.names.map((name, index) => [name, index]));
  }

  get unknown(): string[] {
    return this.names.slice(this.classes.length);
  }

  /** The number of the class that a cell names, or NaN for a missing value. */
  indexOf(cell: Cell): number {
    if (cell === null) return Number.NaN;
    const label = String(cell);
    if (!this.indices.has(label)) this.indices.set(label, this.find(label));
    return this.indices.get(label) as number;
  }

  private find(label: string): number {
    if (isNoValue(label)) return Number.NaN;
    const key = looseKey(label);
    const alike = [...this.classes.keys()].filter((index) => looseKey(this.names[index]) === key);
    return alike.length === 1 ? alike[0] : this.names.push(label) - 1;
  }

  /** Adds the classes at these indices: as numbers if the predictions are, and otherwise with both as text. */
  withLabels(output: DataFrame, labelCol: string, predictionCol: string, indices: Float64Array): DataFrame {
    const metadata = { labels: this.names };
    const predictions = output.column(predictionCol);
    if (predictions.kind === "number") return output.withColumn(labelCol, numberColumn(indices, metadata));
    const predicted = Array.from(indices, (_, row) => String(cellAt(predictions, row)));
    const labelled = output
      .withColumn(
        labelCol,
        Array.from(indices, (index) => this.names[index]),
        metadata,
      )
      .withColumn(predictionCol, predicted, metadata);
    // Scores name their slots too, and those of a model of booleans would not match the text.
    const scores = output.columns.filter((name) => "size" in output.column(name));
    return scores.reduce((data, name) => data.withColumn(name, data.column(name), metadata), labelled);
  }
}
