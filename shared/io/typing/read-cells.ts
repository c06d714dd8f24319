import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import type { Column, NumberColumn, StringColumn } from "../../frame/column.ts";
import type { Block, Cells } from "../block.ts";
import { convertText, recoded } from "./convert.ts";
import { numberKind, withoutUnit } from "./numbers.ts";
import { type ColumnRules, own, type Reading } from "./reading.ts";
import { type Spelling, spellingsOf } from "./spellings.ts";
import { mergeSightings, type Tally, tallyText, tallyTyped } from "./tally.ts";

function tidied(column: StringColumn, { name, options: { trim, normalize, strip } }: ColumnRules): StringColumn {
  const unit = own(strip, name);
  if (!trim && !normalize && !unit) return column;
  const bare = unit ? column.dictionary.map((text) => withoutUnit(text, unit)) : column.dictionary;
  const texts = bare.map((text) => (normalize ? text.normalize() : text));
  return recoded(column, trim ? texts.map((text) => text.trim().replaceAll("\u00a0", " ") || undefined) : texts);
}

interface Spelt {
  readonly text: StringColumn;
  readonly spellings: readonly Spelling[];
}

function spell(given: StringColumn, rules: ColumnRules): Spelt {
  const text = tidied(given, rules);
  return { text, spellings: spellingsOf(text.dictionary, rules) };
}

/** One column of one block: first tallied, then converted in the way that the tallies suggest. */
export class CellReader {
  readonly tally: Tally;
  private readonly typed: Column | undefined;
  /** The cells that are not in `typed`. */
  private readonly spelt: Spelt | undefined;

  constructor(
    private readonly cells: Cells,
    private readonly block: Block,
    private readonly rules: ColumnRules,
  ) {
    // A number such as -999 that stands for a missing value is found by its text.
    const byText = cells.typed?.kind === "number" && rules.options.missing?.some(numberKind);
    const { typed, rest } = byText ? { typed: undefined, rest: undefined } : cells;
    const text = typed ? rest?.text : cells.text();
    [this.typed, this.spelt] = [typed, text && spell(text, rules)];
    const place = (row: number) => block.place(rest ? rest.rows[row] : row);
    const sightings = mergeSightings([
      ...(typed ? tallyTyped(typed, cells, block) : []),
      ...(this.spelt ? tallyText(this.spelt.text, this.spelt.spellings, place) : []),
    ]);
    this.tally = { sightings, quoted: Boolean(cells.quoted), habit: block.habit ?? "plain" };
  }

  /** The cells as a column of the reading's type. Undefined if every cell is null. */
  convert(reading: Reading): Column | undefined {
    if (this.tally.sightings.length === 0) return undefined;
    const column = this.fromTyped(reading) ?? this.fromText(reading);
    if (column.kind !== "number") return column;
    if (this.rules.declared === "integer") this.check(column, Number.isSafeInteger, "a whole number");
    if (reading.type !== "boolean") return column;
    this.check(column, (value) => value === 0 || value === 1, "true or false");
    return { kind: "boolean", length: column.length, values: new Uint8Array(column.values), nulls: column.nulls };
  }

  private fromTyped(reading: Reading): Column | undefined {
    const { typed, spelt } = this;
    if (typed?.kind === "boolean") return reading.type === "boolean" ? typed : undefined;
    if (typed?.kind !== "number") return typed;
    const { fractions } = this.cells;
    const marksAreGroups = fractions && fractions.mark !== (reading.decimal ?? fractions.mark);
    if (reading.type === "string" || marksAreGroups) return undefined;
    if (!spelt || !typed.nulls) return typed;
    const rest = convertText(spelt.text, spelt.spellings, reading) as NumberColumn;
    for (const [at, row] of this.cells.rest?.rows.entries() ?? []) {
      typed.values[row] = rest.values[at];
      typed.nulls[row] = rest.nulls?.[at] ?? 0;
    }
    return typed.nulls.includes(1) ? typed : { ...typed, nulls: undefined };
  }

  private fromText(reading: Reading): Column {
    const { text, spellings } = (!this.typed && this.spelt) || spell(this.cells.text(), this.rules);
    return convertText(text, spellings, reading);
  }

  private check({ values, nulls }: NumberColumn, fits: (value: number) => boolean, expected: string): void {
    const row = values.findIndex((value, at) => !nulls?.[at] && !fits(value));
    if (row < 0) return;
    throw new InputError(
      `${this.block.place(row)}, column ${quote(this.rules.name)}: ${values[row]} is not ${expected}. Correct it, or data.types.`,
    );
  }
}
