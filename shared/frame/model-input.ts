// What training settled about each column, which a model saves so that new rows are read the same way.
import type { ColumnType } from "./column.ts";
import type { Field } from "./schema.ts";

/** How the text of a column's cells gets its meaning. */
export interface ColumnReading {
  /** Settles 1.234 and 1,234. Left out if nothing in the training data showed a mark. */
  readonly decimal?: "." | ",";
  /** Present if the texts are dates. With `any`, nothing showed whether the day or the month comes first. */
  readonly dates?: "dmy" | "mdy" | "ymd" | "any";
  /** The words for a missing value, in place of NA, null and the like. */
  readonly missing?: readonly string[];
  readonly trim?: boolean;
  readonly normalize?: boolean;
  /** Texts that are read as others. */
  readonly replace?: Readonly<Record<string, string>>;
  /** A unit that is dropped from the start or end of a text. */
  readonly strip?: string;
}

/** A column that a model reads. */
export interface ModelInput extends Field {
  /** The number of slots, if the column holds vectors. */
  readonly size?: number;
  /** How the column's cells become values. For a model that was saved without it, see pipeline/format-1-models.ts. */
  readonly reading?: ColumnReading;
  /** The values that the fit saw, as text, if a stage takes the column for categories. */
  readonly categories?: readonly string[];
  /** An infinity is refused, since the fit saw none and a stage would treat it as a missing value. */
  readonly finite?: boolean;
  /** Where nothing recorded the type, and the stages take several: those types. Each cell then has its own. */
  readonly openTypes?: readonly ColumnType[];
}
