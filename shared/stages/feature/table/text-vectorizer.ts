import { InputError } from "../../../base/errors.ts";
import { counted } from "../../../base/wording.ts";
import { Growable, SparseColumnBuilder } from "../../../frame/builders.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { inputCols, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { arrayFiles, savedArray } from "../../../persistence/saved-arrays.ts";
import type { SavedForm, SavedStage } from "../../../persistence/saved-form.ts";
import { declareStage, type Settings } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { manyColumnSchema } from "../output-schema.ts";
import { type TextColumn, termReader } from "./text-terms.ts";

const params = {
  inputCols: { ...inputCols, columnUse: "text" } as const,
  outputCol,
  maxWordGram: param.integer(
    "Runs of up to this many words are terms. In Chinese, Japanese and Thai each character counts as a word.",
    { default: 2, min: 1, max: 5, simpler: "lower" },
  ),
  charGram: param.integer("Each piece of this many characters of a word is a term too. 0 for none.", {
    default: 0,
    min: 0,
    max: 10,
  }),
  minDocFreq: param.integer("A term in fewer training rows than this is left out.", {
    default: 2,
    min: 1,
    simpler: "higher",
  }),
  vocabSize: param.integer("The most terms of each column. The commonest are kept.", {
    default: 50_000,
    min: 1,
    max: 1_000_000,
    simpler: "lower",
  }),
};

const INPUT_TYPES = ["string", "array<string>"] as const;

/** The hashes of a column's commonest terms, ascending, and how many rows hold each. */
function vocabularyOf(column: TextColumn, settings: Settings<typeof params>): { terms: number[]; counts: number[] } {
  const termsAt = termReader(column, settings);
  // Sorting all occurrences needs far less time and memory than a Map of every term, most of which occur once.
  const occurrences = new Growable(Int32Array);
  for (let row = 0; row < column.length; row++) {
    const own = termsAt(row);
    for (let at = 0; at < own.length; at++) if (at === 0 || own[at] !== own[at - 1]) occurrences.push(own[at]);
  }
  const sorted = occurrences.finish().sort();
  const [terms, counts]: number[][] = [[], []];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (sorted[end] === sorted[start]) end++;
    if (end - start < settings.minDocFreq) continue;
    terms.push(sorted[start]);
    counts.push(end - start);
  }
  const commonestFirst = [...terms.keys()].sort((a, b) => counts[b] - counts[a] || a - b);
  const kept = Array.from(Int32Array.from(commonestFirst.slice(0, settings.vocabSize)).sort());
  return { terms: kept.map((at) => terms[at]), counts: kept.map((at) => counts[at]) };
}

export class TextVectorizer extends declareStage(Estimator, {
  type: "TextVectorizer",
  summary:
    "Turns text in any script into a sparse vector of TF-IDF weights of its words and n-grams, of length 1 for each column. A missing value has no words.",
  onlyAddsColumn: true,
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return manyColumnSchema(input, this.settings, INPUT_TYPES);
  }

  train(data: DataFrame): TextVectorizerModel {
    const found = this.settings.inputCols.map((name) => vocabularyOf(data.column(name) as TextColumn, this.settings));
    const idf = (count: number) => 1 + Math.log((1 + data.numRows) / (1 + count));
    return new TextVectorizerModel(
      found.map(({ terms }) => terms.length),
      Int32Array.from(found.flatMap(({ terms }) => terms)),
      Float32Array.from(found.flatMap(({ counts }) => counts.map(idf))),
    );
  }
}

export class TextVectorizerModel extends declareStage(Model, {
  type: "TextVectorizerModel",
  summary: "A fitted TextVectorizer.",
  params,
}) {
  /** For each input column, the slot of each term's hash. */
  private readonly slots: readonly ReadonlyMap<number, number>[];

  constructor(
    /** How many slots each input column has. */
    readonly sizes: readonly number[],
    private readonly terms: Int32Array,
    private readonly idf: Float32Array,
  ) {
    super();
    let slot = 0;
    this.slots = sizes.map((size) => {
      const slots = new Map<number, number>();
      for (const end = slot + size; slot < end; slot++) slots.set(terms[slot], slot);
      return slots;
    });
    if (slot !== terms.length || slot !== idf.length) throw new RangeError("its terms do not fit its sizes");
  }

  protected outputSchema(input: Schema): Schema {
    if (this.settings.inputCols.length !== this.sizes.length)
      throw new InputError(`the model was fitted on ${counted(this.sizes.length, "column")}. Name as many.`);
    return manyColumnSchema(input, this.settings, INPUT_TYPES);
  }

  protected compute(data: DataFrame): DataFrame {
    const { settings } = this;
    const readers = settings.inputCols.map((name) => termReader(data.column(name) as TextColumn, settings));
    const builder = new SparseColumnBuilder();
    for (let row = 0; row < data.numRows; row++) {
      for (const [at, termsAt] of readers.entries()) this.weigh(termsAt(row), this.slots[at], builder);
      builder.endRow();
    }
    // Learners need a slot, even where no term was common enough.
    return data.withColumn(settings.outputCol, builder.finish(Math.max(this.terms.length, 1)));
  }

  override slotOrigins(): SlotOrigins | undefined {
    // With no terms at all, the output is one slot of zeros that belongs to no column in particular.
    return this.terms.length > 0 ? { kind: "expanded", widths: this.sizes } : undefined;
  }

  private weigh(terms: Int32Array, slotOf: ReadonlyMap<number, number>, builder: SparseColumnBuilder): void {
    const [slots, weights]: number[][] = [[], []];
    let squares = 0;
    for (let start = 0, end = 0; start < terms.length; start = end) {
      while (end < terms.length && terms[end] === terms[start]) end++;
      const slot = slotOf.get(terms[start]);
      if (slot === undefined) continue;
      const weight = (end - start > 1 ? 1 + Math.log(end - start) : 1) * this.idf[slot];
      slots.push(slot);
      weights.push(weight);
      squares += weight * weight;
    }
    const length = Math.sqrt(squares);
    for (let at = 0; at < slots.length; at++) builder.push(slots[at], weights[at] / length);
  }

  override write(): SavedForm {
    return { extra: { sizes: this.sizes }, files: arrayFiles({ terms: this.terms, idf: this.idf }) };
  }

  static async read(saved: SavedStage): Promise<TextVectorizerModel> {
    return new TextVectorizerModel(
      saved.value(saved.extra.sizes, { array: "integer" }, "sizes"),
      await savedArray(saved, "terms", Int32Array),
      await savedArray(saved, "idf", Float32Array),
    );
  }
}
