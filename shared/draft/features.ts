// The vectors that candidates read, and the stages that make them. A draft gets only the stages that it needs.
import { sumOf } from "../base/arrays.ts";
import { MAX_ENCODED_CLASSES } from "../stages/feature/table/cross-fit.ts";
import { columnsUsedAs, type Problem, unlessEmpty } from "./plan.ts";
import type { Use } from "./use.ts";
import type { StageDraft } from "./yaml.ts";

/** Up to this many categories are one-hot encoded for a linear model or a network. More are target encoded. */
const MAX_ONE_HOT = 32;
const DATE_PARTS = 5;
const WEEKDAYS = 7;
const WORDS_FOR_TREES = 500;
const NUM_BINS = 8;

/** A column of vectors, and roughly how many numbers a learner reads from each. */
export interface Vectors {
  readonly name: string;
  readonly width: number;
}

/** A FeatureCrosser surveys a sample of the rows with a quick booster, and then makes each new slot for all of them. */
function crossingCost(numRows: number, inputs: number, outputs: number, targets: number): number {
  const surveyed = Math.min(1, 12_000 / numRows) * Math.min(targets, 3) * (inputs + 8);
  return 1.3e-3 * surveyed + 2e-4 * (outputs - inputs);
}

export class Features {
  /** In the order in which they were first asked for, so each comes after its inputs. */
  readonly stages: StageDraft[] = [];
  readonly hasTable: boolean;
  /** Whether there is text, or a vector that must stay sparse. */
  readonly hasSparse: boolean;
  /** The slots of the widest dense vector that has been made by scaling or crossing. */
  denseWidth = 0;
  /** By the id of each stage that takes about as long as a learner: its seconds for each thousand rows. */
  readonly costs = new Map<string, number>();
  /** The number of categories in each categorical slot of `table`. */
  private readonly categoryCounts: number[];

  constructor(private readonly problem: Problem) {
    const uses = [...problem.uses.values()];
    this.hasTable = uses.some(({ as }) => ["number", "category", "date", "vector"].includes(as));
    this.hasSparse = uses.some(({ as }) => as === "text" || as === "sparse");
    this.categoryCounts = uses.flatMap((use) =>
      use.as === "category" ? [use.values] : use.as === "date" ? [WEEKDAYS] : [],
    );
  }

  /** For boosters, which split on categories themselves. */
  table(): Vectors {
    const { problem } = this;
    const dateCols = columnsUsedAs(problem, "date");
    const dates = unlessEmpty(dateCols) && [
      this.add(
        "dates",
        "DateEncoder",
        { inputCols: dateCols },
        "Each date becomes a trend, month, day, weekday and hour.",
      ),
    ];
    const params = {
      numberCols: unlessEmpty(columnsUsedAs(problem, "number")),
      categoryCols: unlessEmpty(columnsUsedAs(problem, "category")),
      vectorCols: unlessEmpty([...(dates ?? []), ...columnsUsedAs(problem, "vector")]),
    };
    const name = this.add(
      "table",
      "TableEncoder",
      params,
      "The columns as one vector. Missing values and new categories are allowed.",
    );
    return {
      name,
      width: this.sum((use) =>
        use.as === "vector"
          ? use.values
          : use.as === "date"
            ? DATE_PARTS
            : Number(use.as === "number" || use.as === "category"),
      ),
    };
  }

  /** For trees: each category as its mean label. */
  encoded(): Vectors {
    return this.targetEncoded(
      this.table(),
      "encoded",
      3,
      "Each category becomes its mean label, from other rows alone.",
    );
  }

  /** For networks that embed categories: only those with very many values become their mean labels. */
  narrowed(): Vectors {
    return this.targetEncoded(
      this.table(),
      "narrowed",
      MAX_ONE_HOT + 1,
      "Mean labels only where categories are too many to one-hot encode.",
    );
  }

  /** As `encoded`, with a few crosses of the strongest columns, or with many. */
  crossed({ many }: { many: boolean }): Vectors {
    const table = this.table();
    const id = many ? "manyCrosses" : "crosses";
    const numberCrosses = many ? 96 : 32;
    // Each combination of categories gives a mean for each class, so there are fewer where classes are many.
    const categoryCrosses = Math.ceil((many ? 100 : 32) / (this.numTargets + 1));
    const params = {
      inputCol: table.name,
      ...this.target,
      numberCrosses,
      categoryCrosses,
      maxMegabytes: many ? 5 : undefined,
    };
    const name = this.add(
      id,
      "FeatureCrosser",
      params,
      "Ratios and differences of numbers, and combinations of categories.",
    );
    const numbers = table.width - this.categoryCounts.length;
    const width =
      table.width +
      Math.min(numberCrosses, 2 * numbers * (numbers - 1)) +
      Math.min(categoryCrosses, 2 ** table.width - 1) * (this.numTargets + 1);
    this.denseWidth = Math.max(this.denseWidth, width);
    this.costs.set(id, crossingCost(this.problem.numRows, table.width, width, this.numTargets));
    return this.targetEncoded({ name, width }, `${id}Encoded`, 3);
  }

  /** For linear models and networks. */
  scaled(): Vectors {
    return this.softScaled("scaled", "Scaled numbers and one-hot categories, for networks and linear models.");
  }

  /** As `scaled`, with each number also put in bins. */
  binned(): Vectors {
    const bins = (values: number) => (values > 2 ? Math.min(values - 1, NUM_BINS) : 0);
    const added = this.sum((use) =>
      use.as === "number" ? bins(use.values) : use.as === "vector" ? use.values * NUM_BINS : 0,
    );
    return this.softScaled("binned", "Scaled, and each number in bins too, so that a model can bend.", NUM_BINS, added);
  }

  /** For a linear model: all terms of the text, beside the scaled table. */
  withAllTerms({ pieces }: { pieces: boolean }): Vectors {
    const words = this.sum((use) => (use.as === "text" ? use.words : 0));
    const id = pieces ? "pieces" : "terms";
    const params = pieces ? { charGram: 4, maxWordGram: 1 } : {};
    const terms = this.text(id, params, `TF-IDF of words and their ${pieces ? "pieces" : "pairs"}.`);
    return this.joined(`${id}AndTable`, [
      ...(this.hasTable ? [this.scaled()] : []),
      ...terms.map((name) => ({ name, width: words * (pieces ? 4 : 2) })),
    ]);
  }

  /** For boosters: the commonest words, beside the table. */
  withCommonWords(table: "table" | "encoded"): Vectors {
    if (!this.hasSparse) return this[table]();
    const id = table === "encoded" && this.encoded().name !== this.table().name ? "encodedAndWords" : "tableAndWords";
    const words = this.text("words", { maxWordGram: 1, vocabSize: WORDS_FOR_TREES }, "The commonest words, for trees.");
    const width = this.sum((use) => (use.as === "text" ? Math.min(use.words, WORDS_FOR_TREES / 5) : 0));
    return this.joined(id, [...(this.hasTable ? [this[table]()] : []), ...words.map((name) => ({ name, width }))]);
  }

  private text(id: string, params: object, comment: string): string[] {
    const inputCols = columnsUsedAs(this.problem, "text");
    return inputCols.length > 0 ? [this.add(id, "TextVectorizer", { inputCols, ...params }, comment)] : [];
  }

  private joined(id: string, parts: readonly Vectors[]): Vectors {
    const inputCols = [...parts.map(({ name }) => name), ...columnsUsedAs(this.problem, "sparse")];
    const width = parts.reduce(
      (sum, part) => sum + part.width,
      this.sum((use) => (use.as === "sparse" ? use.values : 0)),
    );
    return { name: inputCols.length === 1 ? inputCols[0] : this.add(id, "VectorAssembler", { inputCols }), width };
  }

  private get target() {
    const { name: labelCol, classes } = this.problem.label;
    return { labelCol, targetType: classes ? "classes" : "continuous" };
  }

  /** How many means a category gets. */
  private get numTargets(): number {
    const { length = 0 } = this.problem.label.classes ?? [];
    return length > 2 ? Math.min(length, MAX_ENCODED_CLASSES) : 1;
  }

  private targetEncoded(table: Vectors, id: string, minCategories: number, comment?: string): Vectors {
    const encodedSlots = this.categoryCounts.filter((count) => count >= minCategories).length;
    if (encodedSlots === 0) return table;
    const params = { inputCol: table.name, ...this.target, minCategories };
    return {
      name: this.add(id, "CrossFitTargetEncoder", params, comment),
      width: table.width + encodedSlots * (this.numTargets - 1),
    };
  }

  private softScaled(id: string, comment: string, numBins?: number, binSlots = 0): Vectors {
    const input = this.narrowed();
    const oneHot = this.categoryCounts.reduce((sum, count) => sum + (count <= MAX_ONE_HOT ? count - 1 : 0), 0);
    const width = input.width + oneHot + binSlots;
    this.denseWidth = Math.max(this.denseWidth, width);
    return { name: this.add(id, "SoftScaler", { inputCol: input.name, numBins }, comment), width };
  }

  private sum(ofUse: (use: Use) => number): number {
    return sumOf(Array.from(this.problem.uses.values(), ofUse));
  }

  /** Adds the stage unless it is there, and returns the name of its output. */
  private add(id: string, type: string, params: object, comment?: string): string {
    const outputCol = this.problem.fresh(id);
    if (!this.stages.some((stage) => stage.id === id))
      this.stages.push({ id, type, params: { ...params, outputCol }, comment });
    return outputCol;
  }
}
