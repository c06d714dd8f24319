// The one way in which a value becomes a model's input, whether it comes from a file, an object or a DataFrame.
// It looks at the cell and at what training settled, and never at another row.
import { InputError } from "../../base/errors.ts";
import { isNull } from "../../base/json.ts";
import { quote } from "../../base/wording.ts";
import type { Cell, ColumnType } from "../../frame/column.ts";
import type { ColumnReading, ModelInput } from "../../frame/model-input.ts";
import { isoText, parseDate } from "../typing/dates.ts";
import { bareNumber, MARK_SHOWN, numberKind, parseNumber, withoutUnit } from "../typing/numbers.ts";
import { type ColumnRules, rulesFor } from "../typing/reading.ts";
import { isTruth, spellingsOf } from "../typing/spellings.ts";
import { arrayOf, jsonText, looksStructured, vectorOf } from "./structured-cells.ts";

/** Stands where a cell has no meaning in its column. It is no Error, as a file may have a million. */
export class Unreadable {
  constructor(readonly reason: string) {}
}

export type Converted = Cell | Unreadable;

const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/;
/** How a program prints a number, as against a code such as 007. */
const PRINTED_NUMBER = /^-?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?|Infinity)$/i;

export class CellConverter {
  private hasDoubted = false;
  private readonly reading: ColumnReading;
  private readonly rules: ColumnRules;
  private readonly missingNumbers: readonly number[];
  private readonly categories: ReadonlySet<string> | undefined;
  private readonly categoryByValue = new Map<number, string>();

  /** `onDoubt` is told of the first cell to show another decimal mark or date order than training's, which puts unclear cells in doubt. */
  constructor(
    readonly input: ModelInput,
    private readonly onDoubt?: (message: string) => void,
  ) {
    const { name, reading = {}, categories } = input;
    const { missing, replace, decimal = "." } = reading;
    this.reading = reading;
    this.rules = rulesFor(name, {
      options: { missing: missing && [...missing], dateOrder: "none", replace: replace && { [name]: replace } },
      uses: { [name]: "number" },
    });
    this.missingNumbers = (missing ?? []).filter(numberKind).map((word) => parseNumber(word, decimal));
    this.categories = categories && new Set(categories);
    for (const label of categories ?? []) {
      const isNew = PRINTED_NUMBER.test(label) && !this.categoryByValue.has(Number(label));
      if (isNew && !/^-?\d{16,}$/.test(label)) this.categoryByValue.set(Number(label), label);
    }
  }

  /** NaN is a word in a column of numbered categories, which the stages take for one that they have not seen. */
  convert(given: unknown): Converted {
    const { strip } = this.reading;
    const value = strip && typeof given === "string" ? withoutUnit(given, strip) : given;
    if (isNull(value)) return null;
    if (typeof value === "number" && (Number.isNaN(value) || this.missingNumbers.includes(value))) return null;
    if (typeof value === "bigint")
      return this.convert(Number.isSafeInteger(Number(value)) ? Number(value) : `${value}`);
    if (value instanceof Date) {
      if (Number.isNaN(value.getTime())) return this.unreadable(String(value), "is a Date that holds no time.");
      return this.convert(textOfDate(value));
    }
    const type = this.input.openTypes ? this.typeOf(value, this.input.openTypes) : this.input.type;
    if (type === "string") return this.asText(value);
    if (type === "double" || type === "integer") return this.asAllowedNumber(value);
    return type === "boolean" ? this.asBoolean(value) : this.asStructure(value, type);
  }

  /** Whether a converted cell is a category that the fit did not see. A missing value is not. */
  isUnseen(cell: Cell): boolean {
    if (!this.categories || cell === null) return false;
    return typeof cell === "number" ? !this.categoryByValue.has(cell) : !this.categories.has(String(cell));
  }

  private typeOf(value: unknown, allowed: readonly ColumnType[]): ColumnType {
    const choose = (type?: ColumnType) => (type && allowed.includes(type) ? type : this.input.type);
    if (typeof value === "boolean") return choose("boolean");
    if (looksStructured(value)) return choose(allowed.find((type) => /^(vector|array)/.test(type)) ?? "string");
    if (typeof value !== "string") return this.input.type;
    const [spelling] = spellingsOf([value], this.rules);
    if (spelling === "boolean") return choose("boolean");
    const kind = numberKind(value.trim());
    const isText = kind ? kind === "padded" || kind === "huge" : !/^(null|spaces|missing)$/.test(spelling);
    return choose(isText ? "string" : undefined);
  }

  private unreadable(value: unknown, complaint: string): Unreadable {
    return new Unreadable(`column ${quote(this.input.name)}: ${quote(value)} ${complaint}`);
  }

  private doubt(value: string, habit: string): void {
    if (this.hasDoubted) return;
    this.hasDoubted = true;
    this.onDoubt?.(`column ${quote(this.input.name)} holds ${quote(value)}, but ${habit}`);
  }

  private asText(value: unknown): Converted {
    const { trim, normalize, missing, dates, replace } = this.reading;
    let text = typeof value === "string" ? value : jsonText(value);
    // A number has lost its spelling, so 1 may be the label "1.0".
    if (typeof value === "number" && !this.categories?.has(text)) text = this.categoryByValue.get(value) ?? text;
    if (normalize) text = text.normalize();
    if (trim) text = text.trim().replaceAll("\u00a0", " ");
    if (text === "" && (trim || this.categories?.has("") === false)) return null;
    if (missing && spellingsOf([text], this.rules)[0] === "null") return null;
    if (dates) return this.asDate(text, dates);
    return replace && Object.hasOwn(replace, text) ? replace[text] : text;
  }

  /** Rewrites a date as ISO text. A cell that is not a date stays as it is written. */
  private asDate(written: string, order: NonNullable<ColumnReading["dates"]>): Converted {
    if (this.categories?.has(written)) return written;
    const text = written.trim();
    const settled = order === "any" ? undefined : parseDate(text, order);
    if (settled) return settled;
    const [dayFirst, monthFirst] = [parseDate(text, "dmy"), parseDate(text, "mdy")];
    if (dayFirst && monthFirst && dayFirst !== monthFirst) {
      const known = [dayFirst, monthFirst].filter((date) => this.categories?.has(date));
      if (this.categories && known.length < 2) return known[0] ?? written;
      return this.unreadable(written, "may have the day or the month first. Write it as YYYY-MM-DD, or set dateOrder.");
    }
    const date = dayFirst ?? monthFirst;
    if (!date) return /^(spaces|missing)$/.test(spellingsOf([text], this.rules)[0]) ? null : written;
    if (order !== "any")
      this.doubt(written, `a date such as 01/02/2024 is read in training's order, ${order} (dateOrder)`);
    return date;
  }

  private asAllowedNumber(value: unknown): Converted {
    const number = this.asNumber(value);
    if (!this.input.finite || (number !== Infinity && number !== -Infinity)) return number;
    return this.unreadable(value, "is infinite, which no training row was. Give a number, or leave it blank.");
  }

  private asNumber(value: unknown): Converted {
    if (typeof value === "number" || typeof value === "boolean") return Number(value);
    if (typeof value !== "string") return this.unreadable(value, "is not a number.");
    if (this.reading.decimal !== "," && PLAIN_NUMBER.test(value))
      return this.missingNumbers.includes(Number(value)) ? null : Number(value);
    const [spelling] = spellingsOf([value], this.rules);
    if (spelling === "null" || spelling === "spaces" || spelling === "missing") return null;
    if (spelling === "boolean" || (spelling === "yesNo" && !this.categories)) return Number(isTruth(value.trim()));
    const digits = bareNumber(value.trim());
    const kind = numberKind(digits);
    if (!kind) return this.categories ? Number.NaN : this.unreadable(value, "is not a number.");
    const { decimal } = this.reading;
    if (kind === "commaOrGroup" && !decimal) {
      return this.unreadable(value, 'may be a fraction or thousands. Write it plainly, or set decimal to "." or ",".');
    }
    const settled = decimal ?? ".";
    const mark = MARK_SHOWN[kind] ?? settled;
    if (mark !== settled)
      this.doubt(
        value,
        `a number such as 1.234 or 1,234 is read with the model's decimal mark, "${settled}" (decimal)`,
      );
    const number = parseNumber(digits, mark);
    return Number.isNaN(number) || this.missingNumbers.includes(number) ? null : number;
  }

  private asBoolean(value: unknown): Converted {
    if (typeof value === "boolean") return value;
    if (typeof value === "string" && spellingsOf([value], this.rules)[0] === "yesNo") return isTruth(value.trim());
    const number = this.asNumber(value);
    if (number === null || number === 0 || number === 1) return number === null ? null : number === 1;
    return this.categories ? Number.NaN : this.unreadable(value, "is neither true nor false.");
  }

  private asStructure(value: unknown, type: ColumnType): Converted {
    if (typeof value === "string" && /^(null|spaces|missing)$/.test(spellingsOf([value], this.rules)[0])) return null;
    try {
      return type === "vector" ? vectorOf(value, this.input.size) : arrayOf(value, type);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return new Unreadable(`column ${quote(this.input.name)}: ${error.message}`);
    }
  }
}

function textOfDate(date: Date): string | undefined {
  const seconds = Math.floor(date.getTime() / 1000);
  return isoText(seconds, String(date.getTime() - seconds * 1000).padStart(3, "0"));
}
