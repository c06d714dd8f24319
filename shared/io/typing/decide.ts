// Settles how a column is read, from the tally of all its cells.

import { counted, quote } from "../../base/wording.ts";
import type { ColumnType } from "../../frame/column.ts";
import { type DateOrder, isVersionNumber, parseDate } from "./dates.ts";
import { type DecimalMark, MARK_SHOWN } from "./numbers.ts";
import type { ColumnRules, Reading } from "./reading.ts";
import type { Kind, Sighting, Tally } from "./tally.ts";

interface Verdict {
  readonly reading: Reading;
  readonly notes?: readonly string[];
  /** Why the column cannot be read. More rows may yet settle it. */
  readonly fault?: string;
}

const INTEGERS: readonly Kind[] = ["integer", "padded", "huge", "pointGroups", "commaGroups"];
const NUMBERS: readonly Kind[] = [
  ...INTEGERS,
  "wholeDecimal",
  "double",
  "point",
  "comma",
  "pointOrGroup",
  "commaOrGroup",
];
const DATES: readonly Kind[] = ["date", "otherDate", "dmy", "mdy", "eitherDate", "dmyOrYmd"];
const MISSING: readonly Kind[] = ["spaces", "missing"];
const TEXT: Reading = { type: "string" };
/** What a note says of a word that may be another one, mistyped. */
const LOOKALIKES: Partial<Record<Kind, string>> = {
  spaced: "differs from another value only by its spaces, and stays a value of its own (data.trim)",
  decomposed: "has accents that are separate characters, and stay so (data.normalize)",
  respelt: "differs from another value only by case, width or a full stop (data.replace can join them)",
};

/** Cells that do not fit a column's type count as typing errors if there is only one, or one for this many others. */
const STRAY_RARITY = 20;
const MIN_TO_JUDGE = 3;

const total = (sightings: readonly Sighting[]) => sightings.reduce((sum, { count }) => sum + count, 0);
const isStructure = ({ kind }: Sighting) => /^(vector|array|emptyList)/.test(kind);
const isDotted = (text: string) => /^\s*\d+\.\d+\.\d+\s*$/.test(text);
const shown = (sighting: Sighting) => (isStructure(sighting) ? sighting.text : quote(sighting.text));

class Judge {
  private readonly values: Sighting[];
  /** What messages call the column. */
  private readonly column: string;

  constructor(
    private readonly tally: Tally,
    private readonly rules: ColumnRules,
  ) {
    this.values = this.outside(MISSING, tally.sightings);
    this.column = `column ${quote(rules.name)}`;
  }

  infer(): Verdict {
    const needsNumber = this.rules.use === "number";
    if (this.values.some(isStructure)) return this.asStructure();
    if (this.values.length === 0) return needsNumber ? this.asNumbers() : this.asText();
    if (this.tally.quoted && !needsNumber) return this.asText();
    if (this.outside(["boolean", "yesNo"]).length === 0 && (needsNumber || this.among(["boolean"]).length > 0))
      return this.asBoolean();
    const words = this.outside(NUMBERS);
    if (words.length === 0) return (!needsNumber && this.asIdentifiers()) || this.asNumbers();
    const mostlyNumbers = total(words) * 2 <= total(this.values);
    if (needsNumber && mostlyNumbers) return this.stray(words, "a number");
    if (this.among(["padded", "huge"]).length > 0) return this.asText();
    if (mostlyNumbers) return this.amongStrays(words, "a number");
    const notDates = this.outside(DATES);
    const areVersions = notDates.some(({ text }) => isVersionNumber(text.trim()));
    if (areVersions && this.among(DATES).every(({ text }) => isDotted(text))) return this.asText();
    if (notDates.length > 0 && total(notDates) * 2 <= total(this.values)) return this.amongStrays(notDates, "a date");
    const notBooleans = this.outside(["boolean"]);
    return total(notBooleans) * 2 < total(this.values) ? this.amongStrays(notBooleans, "true or false") : this.asText();
  }

  as(type: ColumnType): Verdict {
    if (type === "vector" || type.startsWith("array") || this.values.some(isStructure)) return this.asStructure(type);
    if (type === "string") return this.asText();
    if (type === "boolean") return this.asBoolean();
    const [word] = this.outside([...NUMBERS, "boolean"]);
    if (word) return this.refuse(word, "is not a number. Correct it, or list it under data.missing.");
    const verdict = this.asNumbers();
    return verdict.fault ? verdict : { ...verdict, reading: { ...verdict.reading, type } };
  }

  private asText(): Verdict {
    if (this.values.length > 0 && this.outside(DATES).length === 0) return this.asDates();
    const notes = this.values.flatMap((each) =>
      LOOKALIKES[each.kind] ? `${each.place}, ${this.column}: ${shown(each)} ${LOOKALIKES[each.kind]}` : [],
    );
    const hiveNull = this.among(["missing"], this.tally.sightings).find(({ text }) => text === "\\N");
    if (hiveNull)
      notes.push(`${hiveNull.place}, ${this.column}: \\N may stand for null, but stays text (data.missing)`);
    return { reading: TEXT, notes };
  }

  private asDates(): Verdict {
    const { dateOrder } = this.rules.options;
    const [telling, contrary] = this.among(["dmy", "mdy"]);
    const [unclear] = this.among(["eitherDate"]);
    if (dateOrder && dateOrder !== "none") {
      const odd = [telling, contrary].find((sighting) => sighting && sighting.kind !== dateOrder);
      if (odd) return this.refuse(odd, `is not a date in the order ${dateOrder}. Correct it, or data.dateOrder.`);
      return { reading: { type: "string", dates: dateOrder }, notes: this.missingNotes() };
    }
    if (contrary) return this.clash(telling, contrary, "Write all dates in one order.");
    const [dayOrYear] = this.among(["dmyOrYmd"]);
    if (dayOrYear && telling?.kind === "mdy") return this.clash(telling, dayOrYear, "Write all dates in one order.");
    if (dayOrYear && !telling) {
      return this.refuse(
        dayOrYear,
        'may have the day or the year first. Set data.dateOrder to "dmy" or "ymd", or to "none" if it is no date.',
      );
    }
    if (unclear && !telling) {
      return this.refuse(
        unclear,
        'may have the day or the month first. Set data.dateOrder to "dmy" or "mdy", or to "none" if it is no date.',
      );
    }
    const dates = (telling?.kind ?? "dmy") as DateOrder;
    const order = telling ? ` with the ${dates === "dmy" ? "day" : "month"} first` : "";
    const notes = (telling ? [telling] : this.among(["otherDate"])).map(
      (date) =>
        `${this.column} is taken for dates${order}, so that ${shown(date)} becomes ${quote(parseDate(date.text.trim(), dates))} (data.dateOrder; "none" keeps the text)`,
    );
    return { reading: { type: "string", dates }, notes: [...notes, ...this.missingNotes()] };
  }

  private asBoolean(): Verdict {
    const [odd] = this.outside(["boolean", "yesNo", "integer", "wholeDecimal", "double", "point"]);
    if (odd) return this.refuse(odd, "is neither true nor false. Correct it, or list it under data.missing.");
    return { reading: { type: "boolean" }, notes: this.missingNotes() };
  }

  /** Digits that a number would not keep. */
  private asIdentifiers(): Verdict | undefined {
    const [id] = this.among(["padded", "huge"]);
    if (!id || this.outside(["integer", "wholeDecimal", "padded", "huge"]).length > 0) return undefined;
    const note = `${this.column} is read as text, to keep every digit of ${shown(id)} (data.types)`;
    return { reading: TEXT, notes: [note] };
  }

  private asNumbers(): Verdict {
    const { thousands } = this.rules.options;
    const given = this.rules.options.decimal ?? (thousands === "." ? "," : thousands === "," ? "." : undefined);
    const telling = this.values.filter(({ kind }) => MARK_SHOWN[kind]);
    const unclear = this.among(["commaOrGroup", "pointOrGroup"]);
    const decimal = given ?? MARK_SHOWN[telling[0]?.kind] ?? this.habitualMark(unclear);
    const odd = telling.find(({ kind }) => MARK_SHOWN[kind] !== decimal);
    if (odd && !given) return this.clash(telling[0], odd, "Write all numbers with one decimal mark.");
    if (odd) return this.refuse(odd, `does not have the decimal mark "${decimal}". Correct it, or data.decimal.`);
    if (!decimal && unclear.length > 0) {
      return this.refuse(unclear[0], 'may be a fraction or thousands. Set data.decimal to "." or ",".');
    }
    const [grouped] = this.among([decimal === "," ? "pointOrGroup" : "commaOrGroup"]);
    if (grouped && thousands === "") return this.refuse(grouped, "has a mark between thousands. Set data.thousands.");
    const areIntegers = this.outside([...INTEGERS, ...(grouped ? [grouped.kind] : [])]).length === 0;
    const guess = decimal === "," ? "a decimal comma" : grouped && "commas between thousands";
    const notes = guess && !given ? [`numbers are read with ${guess} (data.decimal)`] : [];
    const marked = telling.length + unclear.length > 0;
    const type = areIntegers && this.among(["huge"]).length === 0 ? "integer" : "double";
    return { reading: { type, decimal: marked ? decimal : undefined }, notes: [...notes, ...this.missingNotes()] };
  }

  private habitualMark(unclear: readonly Sighting[]): DecimalMark | undefined {
    const { habit } = this.tally;
    if (unclear.length === 0 || habit === "unknown") return undefined;
    if (habit !== "plain" && this.rules.options.thousands !== "") return habit;
    if (unclear.length > 1) return undefined;
    return unclear[0].kind === "pointOrGroup" ? "." : this.rules.options.thousands === undefined ? undefined : ",";
  }

  private asStructure(declared?: ColumnType): Verdict {
    const [first = this.values[0], second] = this.outside(["emptyList"], this.tally.sightings);
    if (!first) return { reading: { type: declared ?? "string" } };
    const other = second ?? (first.kind.startsWith("array") ? undefined : this.values.find((each) => each !== first));
    if (other) return this.clash(first, other, "Give the whole column one type.");
    const found = first.kind === "emptyList" ? (declared ?? "array<string>") : first.kind.split(" ")[0];
    if (isStructure(first) && found === (declared ?? found) && /^(vector|array)/.test(found)) {
      return { reading: { type: found as ColumnType } };
    }
    return this.refuse(first, `is not of type ${declared}. Correct it, or data.types.`);
  }

  /** A few cells that do not fit the type are taken for typing errors. More make it a column of text. */
  private amongStrays(odd: readonly Sighting[], expected: string): Verdict {
    const usual = total(this.values) - total(odd);
    const few = usual >= MIN_TO_JUDGE && total(odd) <= Math.max(1, usual / STRAY_RARITY);
    if (few && this.rules.use !== "text") return this.stray(odd, expected);
    return {
      reading: TEXT,
      notes: [`${this.column} is read as text, since ${shown(odd[0])} (${odd[0].place}) is not ${expected}`],
    };
  }

  private stray(odd: readonly Sighting[], expected: string): Verdict {
    const others = counted(total(this.values) - total(odd), "other value");
    const asText =
      this.rules.use === "number"
        ? ""
        : ` To read the column as text, set data.types to {${quote(this.rules.name)}: "string"}.`;
    const remedy = `Correct it, or list it under data.missing.${asText}`;
    return this.refuse(odd[0], `is not ${expected}, unlike ${others} of the column. ${remedy}`);
  }

  private missingNotes(): string[] {
    return this.among(["missing"], this.tally.sightings).map(
      (sighting) =>
        `${this.column} has ${counted(sighting.count, "cell")} such as ${shown(sighting)}, read as missing (data.missing)`,
    );
  }

  private clash(first: Sighting, second: Sighting, remedy: string): Verdict {
    return this.refuse(second, `does not go with ${shown(first)} at ${first.place}. ${remedy}`);
  }

  private refuse(sighting: Sighting, complaint: string): Verdict {
    return { reading: TEXT, fault: `${sighting.place}, ${this.column}: ${shown(sighting)} ${complaint}` };
  }

  private among(kinds: readonly Kind[], sightings: readonly Sighting[] = this.values): Sighting[] {
    return sightings.filter(({ kind }) => kinds.includes(kind));
  }

  private outside(kinds: readonly Kind[], sightings: readonly Sighting[] = this.values): Sighting[] {
    return sightings.filter(({ kind }) => !kinds.includes(kind));
  }
}

export function decide(tally: Tally, rules: ColumnRules): Verdict {
  const judge = new Judge(tally, rules);
  return rules.declared ? judge.as(rules.declared) : judge.infer();
}
