import { InputError } from "../../errors.ts";
import type { Column, NumberColumn, StringColumn } from "../../frame/column.ts";
import { quote } from "../../wording.ts";
import type { Block, Cells } from "../block.ts";

import { convertText, recoded } from "./convert.ts";
import { numberKind } from "./numbers.ts";
import type { ColumnRules, Reading } from "./reading.ts";
import { type Spelling, spellingsOf } from "./spellings.ts";
import { type Tally, tallyText, tallyTyped } from "./tally.ts";

function tidied(column: StringColumn, { options: { trim, normalize } }: ColumnRules): StringColumn {
  if (!trim && !normalize) return column;
  const texts = column.dictionary.map((text) => (normalize ? text.normalize() : text));
  return recoded(column, trim ? texts.map((text) => text.trim().replaceAll("\u00a0", " ") || undefined) : texts);
}

/** One column of one block: first tallied, then converted in the way that the tallies suggest. */
export class CellReader {
  readonly tally: Tally;
  private spelt: { text: StringColumn; spellings: Spelling[] } | undefined;
  private readonly typed: Column | undefined;

  constructor(
    private readonly cells: Cells,
    private readonly block: Block,
    private readonly rules: ColumnRules,
  ) {
    // A number such as -999 that stands for a missing value is found by its text.
    const byText = cells.typed?.kind === "number" && rules.options.missing?.some(numberKind);
    this.typed = byText ? undefined : cells.typed;
    const sightings = this.typed
      ? tallyTyped(this.typed, cells, block)
      : tallyText(this.spell().text, this.spell().spellings, block);
    this.tally = { sightings, quoted: Boolean(cells.quoted), habit: block.habit ?? "plain" };
  }

  /** Undefined if every cell is null. */
  convert(reading: Reading): Column | undefined {
    if (this.tally.sightings.length === 0) return undefined;
    const column = this.typedFor(reading) ?? convertText(this.spell().text, this.spell().spellings, reading);
    if (column.kind !== "number") return column;
    if (this.rules.declared === "integer") this.check(column, Number.isSafeInteger, "a whole number");
    if (reading.type !== "boolean") return column;
    this.check(column, (value) => value === 0 || value === 1, "true or false");
    return { kind: "boolean", length: column.length, values: new Uint8Array(column.values), nulls: column.nulls };
  }

  private typedFor({ type, decimal }: Reading): Column | undefined {
    const { typed } = this;
    if (typed?.kind === "boolean") return type === "boolean" ? typed : undefined;
    if (typed?.kind !== "number") return typed;
    const pointsAreGroups = decimal === "," && this.cells.sureFraction !== undefined && !typed.integer;
    return type === "string" || pointsAreGroups ? undefined : typed;
  }

  private spell() {
    if (!this.spelt) {
      const text = tidied(this.cells.text(), this.rules);
      this.spelt = { text, spellings: spellingsOf(text.dictionary, this.rules) };
    }
    return this.spelt;
  }

  private check({ values, nulls }: NumberColumn, fits: (value: number) => boolean, expected: string): void {
    const row = values.findIndex((value, at) => !nulls?.[at] && !fits(value));
    if (row < 0) return;
    throw new InputError(
      `${this.block.place(row)}, column ${quote(this.rules.name)}: ${values[row]} is not ${expected}. Correct it, or data.types.`,
    );
  }
}
