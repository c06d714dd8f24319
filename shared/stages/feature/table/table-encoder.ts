import { InputError } from "../../../base/errors.ts";
import { counted, quote } from "../../../base/wording.ts";
import {
  type Attribute,
  type BooleanColumn,
  type Column,
  cellAt,
  countNulls,
  denseColumn,
  type NumberColumn,
  type VectorColumn,
} from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { compareStrings } from "../../../frame/row-order.ts";
import type { Schema } from "../../../frame/schema.ts";
import { outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import type { SavedForm, SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage, type Settings } from "../../../pipeline/declare.ts";
import type { KnownCategories } from "../../../pipeline/input-reader.ts";
import type { RowColumns, RowStep } from "../../../pipeline/row-step.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { SCALAR_TYPES } from "../categorical/as-text.ts";
import { denseWithinLimit } from "../size-limits.ts";

const name = param.string("");

const params = {
  numberCols: param.list("Columns of numbers or booleans. A missing value or an infinity becomes NaN.", name, {
    default: [],
    columnUse: "number",
  }),
  categoryCols: param.list(
    "Columns of categories, which are numbered by frequency. A missing value is one of them.",
    name,
    {
      default: [],
      columnUse: "text",
    },
  ),
  vectorCols: param.list("Columns of short vectors, whose slots are taken as numbers are.", name, { default: [] }),
  outputCol,
  minCount: param.integer("A category in fewer training rows than this becomes NaN, as a new one does.", {
    default: 2,
    min: 1,
    simpler: "higher",
  }),
};

function encodedSchema(input: Schema, settings: Settings<typeof params>): Schema {
  const { numberCols, categoryCols, vectorCols } = settings;
  if (numberCols.length + categoryCols.length + vectorCols.length === 0)
    throw new InputError("there is no input. Name at least one column in numberCols, categoryCols or vectorCols.");
  for (const name of numberCols) input.require(name, ["double", "integer", "boolean"]);
  for (const name of categoryCols) input.require(name, SCALAR_TYPES);
  for (const name of vectorCols) input.require(name, "vector");
  return input.add(settings.outputCol, "vector");
}

/** A category as text: empty for a missing value, and "1" for both 1 and 1.0. */
const categoryText = (cell: unknown) => (cell === null || Number.isNaN(cell) ? "" : String(cell));

/** For each row, `lookUp` of its category as text. */
function mapCategories(column: Column, lookUp: (text: string) => number): Float64Array {
  const results = new Float64Array(column.length);
  const known = new Map<unknown, number>();
  for (let row = 0; row < column.length; row++) {
    const key = column.kind === "string" ? column.codes[row] : cellAt(column, row);
    let result = known.get(key);
    if (result === undefined) {
      result = lookUp(categoryText(cellAt(column, row)));
      known.set(key, result);
    }
    results[row] = result;
  }
  return results;
}

function frequentCategories(column: Column, minCount: number): string[] {
  const places = new Map<string, number>();
  const placeOfRow = mapCategories(column, (text) => places.get(text) ?? places.set(text, places.size).size - 1);
  const counts = new Int32Array(places.size);
  for (const place of placeOfRow) counts[place]++;
  return [...places]
    .filter(([, place]) => counts[place] >= minCount)
    .sort(([a, placeA], [b, placeB]) => counts[placeB] - counts[placeA] || compareStrings(a, b))
    .map(([text]) => text);
}

const hasInfinity = (values: Float64Array | Uint8Array) => values.includes(Infinity) || values.includes(-Infinity);

/** The values with NaN for each null or infinity. It copies only if there is something to change. */
function withMissingAsNaN(values: Float64Array | Uint8Array, nulls: Uint8Array | undefined): Float64Array {
  if (values instanceof Float64Array && !nulls && !hasInfinity(values)) return values;
  const result = new Float64Array(values);
  for (let row = 0; row < result.length; row++)
    if (nulls?.[row] || !Number.isFinite(result[row])) result[row] = Number.NaN;
  return result;
}

export class TableEncoder extends declareStage(Estimator, {
  type: "TableEncoder",
  summary:
    "Joins numbers, categories and short vectors into one dense vector, with NaN for whatever is missing or new.",
  onlyAddsColumn: true,
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return encodedSchema(input, this.settings);
  }

  train(data: DataFrame): TableEncoderModel {
    const { numberCols, categoryCols, vectorCols, minCount } = this.settings;
    return new TableEncoderModel(
      categoryCols.map((name) => frequentCategories(data.column(name), minCount)),
      vectorCols.map((name) => (data.column(name) as VectorColumn).size),
      numberCols.filter((name) => hasInfinity((data.column(name) as NumberColumn | BooleanColumn).values)),
    );
  }
}

export class TableEncoderModel extends declareStage(Model, {
  type: "TableEncoderModel",
  summary: "A fitted TableEncoder.",
  params,
}) {
  private readonly indices: readonly ReadonlyMap<string, number>[];

  constructor(
    /** For each of `categoryCols`, its categories by index. The empty text stands for a missing value. */
    readonly categories: readonly (readonly string[])[],
    private readonly vectorSizes: readonly number[],
    /** Those of `numberCols` in which the fit saw an infinity. */
    readonly infiniteCols: readonly string[] = [],
  ) {
    super();
    this.indices = categories.map((texts) => new Map(texts.map((text, index) => [text, index])));
  }

  protected outputSchema(input: Schema): Schema {
    const { categoryCols, vectorCols } = this.settings;
    if (categoryCols.length !== this.categories.length || vectorCols.length !== this.vectorSizes.length) {
      const fitted = `${counted(this.categories.length, "column")} of categories and ${this.vectorSizes.length} of vectors`;
      throw new InputError(`the model was fitted on ${fitted}. Name as many.`);
    }
    return encodedSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { numberCols, categoryCols, vectorCols, outputCol } = this.settings;
    const [values, slots]: [Float64Array[], Attribute[]] = [[], []];
    for (const name of numberCols) {
      const column = data.column(name) as NumberColumn | BooleanColumn;
      values.push(withMissingAsNaN(column.values, column.nulls));
      slots.push({ name });
    }
    for (const [at, name] of categoryCols.entries()) {
      const labels = this.categories[at];
      values.push(mapCategories(data.column(name), (text) => this.indices[at].get(text) ?? Number.NaN));
      slots.push(labels.length > 0 ? { name, categories: labels.length, labels } : { name });
    }
    for (const [at, name] of vectorCols.entries()) {
      const column = data.column(name) as VectorColumn;
      for (const [index, slot] of slotsOfSize(name, column, this.vectorSizes[at]).entries()) {
        values.push(withMissingAsNaN(slot, column.nulls));
        slots.push({ name: `${name}_${index}`, ...column.metadata?.slots?.[index] });
      }
    }
    return data.withColumn(outputCol, denseColumn(data.numRows, values, { slots }));
  }

  override knownCategories(): KnownCategories[] {
    const { categoryCols, minCount } = this.settings;
    return categoryCols.map((name, at) => [name, this.categories[at] ?? [], minCount]);
  }

  override infinityAsMissing(): [string, boolean][] {
    return this.settings.numberCols.map((name) => [name, this.infiniteCols.includes(name)]);
  }

  override rowStep(columns: RowColumns): RowStep {
    const { numberCols, categoryCols, vectorCols, outputCol } = this.settings;
    const [numbers, categories, vectors] = [numberCols, categoryCols, vectorCols].map((names) =>
      names.map(columns.indexOf),
    );
    const [output, vector] = [
      columns.indexOf(outputCol),
      new Float64Array((columns.sample(outputCol) as VectorColumn).size),
    ];
    const finite = (value: number) => (Number.isFinite(value) ? value : Number.NaN);
    return (cells) => {
      let slot = 0;
      for (const place of numbers) vector[slot++] = finite(Number(cells[place] ?? Number.NaN));
      for (let at = 0; at < categories.length; at++)
        vector[slot++] = this.indices[at].get(categoryText(cells[categories[at]])) ?? Number.NaN;
      for (let at = 0; at < vectors.length; at++) {
        const part = cells[vectors[at]] as Float64Array | null;
        if (part?.length !== this.vectorSizes[at]) return false;
        for (const value of part) vector[slot++] = finite(value);
      }
      cells[output] = vector;
      return true;
    };
  }

  override slotOrigins(): SlotOrigins {
    const { numberCols, categoryCols, vectorCols } = this.settings;
    return { kind: "oneToOne", inputCols: [...numberCols, ...categoryCols, ...vectorCols] };
  }

  override write(): SavedForm {
    const { categories, vectorSizes, infiniteCols } = this;
    return { extra: { categories, vectorSizes, infiniteCols } };
  }

  static read(saved: SavedStage): TableEncoderModel {
    return new TableEncoderModel(
      saved.value(saved.extra.categories, { array: { array: "string" } }, "categories"),
      saved.value(saved.extra.vectorSizes, { array: "integer" }, "vectorSizes"),
      saved.value(saved.extra.infiniteCols ?? [], { array: "string" }, "infiniteCols"),
    );
  }
}

/** The column's slots, checked against the fitted size. A column that holds only nulls has no size, and passes. */
function slotsOfSize(name: string, column: VectorColumn, size: number): readonly Float64Array[] {
  if (countNulls(column) === column.length) return new Array(size).fill(new Float64Array(column.length));
  if (column.size !== size) {
    throw new InputError(
      `column ${quote(name)} holds vectors of size ${column.size}, but the model was fitted on size ${size}. Prepare them in the same way.`,
    );
  }
  return denseWithinLimit(column, "Join them with a VectorAssembler instead.").slots;
}
