// The sheets of an .xlsx workbook, as rows of values.
import { posix } from "node:path";
import { SaxesParser } from "saxes";
import { FanfoldError, InputError, messageOf } from "../../../base/errors.ts";
import { DATA_LIMITS, mebibytes } from "../../limits.ts";
import { checkColumnCount } from "../../names.ts";
import { isoText } from "../../typing/dates.ts";
import { SUM_FORMULA } from "../totals.ts";
import type { ZipFile } from "../zip.ts";

export interface Sheet {
  readonly name: string;
  readonly hidden: boolean;
  readonly path: string;
}

/** Dates are ISO text. An empty cell is a hole. */
export interface SheetRow {
  readonly line: number;
  readonly values: (string | number | boolean | undefined)[];
  /** How many of its cells have a formula for a sum. */
  sumFormulas?: number;
}

type Attributes = Record<string, string | undefined>;

/** Tags come without their prefix. `close` is given the text since the last tag that opened. */
interface XmlHandlers {
  open?(tag: string, attributes: Attributes): void;
  close?(tag: string, text: string): void;
}

const DAY_SECONDS = 86_400;
/** The serial number of 1970-01-01 in each of Excel's date systems. */
const [EPOCH_1900, EPOCH_1904] = [25_569, 24_107];

const localName = (name: string) => name.slice(name.indexOf(":") + 1);
const unescaped = (text: string) =>
  text.replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

const isBuiltInDate = (id: number) =>
  [
    [14, 22],
    [27, 36],
    [45, 45],
    [47, 47],
    [50, 58],
  ].some(([low, high]) => id >= low && id <= high);

/** A format shows a date if it has such letters outside quotes and brackets. [h] marks a duration. */
const isDateCode = (code: string) =>
  !/\[(h+|m+|s+)\]/i.test(code) &&
  /[dmyhs]/i.test(code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, ""));

const columnOf = (reference: string) =>
  [...(/^[A-Z]*/.exec(reference)?.[0] ?? "")].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;

/** Gathers the runs of a text, without the phonetic guides among them. */
class RichText {
  private text = "";
  private inGuide = false;

  open(tag: string): void {
    if (tag === "rPh") this.inGuide = true;
  }

  close(tag: string, text: string): void {
    if (tag === "rPh") this.inGuide = false;
    else if (tag === "t" && !this.inGuide) this.text += text;
  }

  take(): string {
    const text = unescaped(this.text);
    this.text = "";
    return text;
  }
}

export class Workbook {
  readonly sheets: Sheet[] = [];
  private readonly texts: string[] = [];
  private readonly dateStyles: boolean[] = [];
  private epoch = EPOCH_1900;

  private constructor(
    private readonly zip: ZipFile,
    private readonly uri: string,
  ) {}

  static async open(zip: ZipFile, uri: string): Promise<Workbook> {
    const workbook = new Workbook(zip, uri);
    const main = (await workbook.partsOf("")).find(({ kind }) => kind === "officeDocument")?.path ?? "xl/workbook.xml";
    const parts = await workbook.partsOf(main);
    if (!parts.some(({ kind }) => kind === "worksheet") || !main.endsWith(".xml"))
      throw new InputError(`${uri} is not an .xlsx workbook. Save it as one, or as CSV.`);
    await workbook.parse(main, {
      open(tag, attributes) {
        if (tag === "workbookPr" && /^(1|true)$/.test(attributes.date1904 ?? "")) workbook.epoch = EPOCH_1904;
        const id = tag === "sheet" && Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
        const path = parts.find((part) => part.id === id && part.kind === "worksheet")?.path;
        if (path)
          workbook.sheets.push({ name: attributes.name ?? "", hidden: /hidden/i.test(attributes.state ?? ""), path });
      },
    });
    for (const { kind, path } of parts) {
      if (kind === "styles") await workbook.readStyles(path);
      else if (kind === "sharedStrings") await workbook.readTexts(path);
    }
    return workbook;
  }

  /** The parts that a part refers to. The package itself is "". */
  private async partsOf(owner: string): Promise<{ id?: string; kind: string; path: string }[]> {
    const folder = posix.dirname(`/${owner}`);
    const links = posix.join(folder, "_rels", `${posix.basename(owner)}.rels`).slice(1);
    const parts: { id?: string; kind: string; path: string }[] = [];
    if (!this.zip.names.includes(links)) return parts;
    await this.parse(links, {
      open: (_, { Id, Type = "", Target }) =>
        Target && parts.push({ id: Id, kind: posix.basename(Type), path: posix.resolve(folder, Target).slice(1) }),
    });
    return parts;
  }

  /** The rows that hold anything, a few at a time. */
  async *rows({ path }: Sheet): AsyncGenerator<SheetRow[]> {
    const done: SheetRow[] = [];
    const inline = new RichText();
    let row: SheetRow = { line: 0, values: [] };
    let cell = { column: -1, type: "n", style: 0, value: "", formula: "" };
    const parsing = this.parsing(path, {
      open: (tag, { r, t = "n", s = "0" }) => {
        if (tag === "row") [row, cell.column] = [{ line: Number(r) || row.line + 1, values: [] }, -1];
        else if (tag === "c")
          cell = { column: r ? columnOf(r) : cell.column + 1, type: t, style: Number(s), value: "", formula: "" };
        else inline.open(tag);
      },
      close: (tag, text) => {
        if (tag === "v") cell.value = text;
        else if (tag === "f") cell.formula = `=${text}`;
        else if (tag === "row" && row.values.length > 0) done.push(row);
        else if (tag !== "c") inline.close(tag, text);
        else {
          // A formula that was never calculated is shown as such, and so is not taken for an empty cell.
          const value = inline.take() || (cell.value ? this.valueOf(cell) : cell.type === "str" ? "" : cell.formula);
          if (SUM_FORMULA.test(cell.formula)) row.sumFormulas = (row.sumFormulas ?? 0) + 1;
          checkColumnCount(cell.column + 1, this.uri);
          if (value !== "") row.values[cell.column] = value;
        }
      },
    });
    for await (const _ of parsing) yield done.splice(0);
  }

  private valueOf({ type, style, value }: { type: string; style: number; value: string }): string | number | boolean {
    if (type === "s") return this.texts[Number(value)] ?? "#REF!";
    if (type === "b") return value === "1" || value === "true";
    const number = Number(value);
    if (type !== "n" || Number.isNaN(number)) return unescaped(value);
    if (!this.dateStyles[style]) return number;
    // The 1900 system counts a 29 February that never was.
    const days = number - this.epoch + (this.epoch === EPOCH_1900 && number < 60 ? 1 : 0);
    const milliseconds = Math.round(days * DAY_SECONDS * 1000);
    const seconds = Math.floor(milliseconds / 1000);
    const moment = isoText(seconds, String(milliseconds - seconds * 1000).padStart(3, "0")) ?? value;
    return number >= 0 && number < 1 ? moment.slice(11) || "00:00:00" : moment;
  }

  private readStyles(path: string): Promise<void> {
    const codes = new Map<string | undefined, string>();
    let ofCells = false;
    return this.parse(path, {
      open: (tag, { numFmtId, formatCode = "" }) => {
        if (tag === "cellXfs") ofCells = true;
        else if (tag === "numFmt") codes.set(numFmtId, formatCode);
        else if (tag === "xf" && ofCells) {
          const code = codes.get(numFmtId);
          this.dateStyles.push(code === undefined ? isBuiltInDate(Number(numFmtId)) : isDateCode(code));
        }
      },
    });
  }

  private readTexts(path: string): Promise<void> {
    const rich = new RichText();
    let bytes = 0;
    return this.parse(path, {
      open: (tag) => rich.open(tag),
      close: (tag, text) => {
        if (tag === "si") this.texts.push(rich.take());
        else rich.close(tag, text);
        bytes += text.length + 16;
        if (bytes <= DATA_LIMITS.sharedTextBytes) return;
        throw new InputError(
          `${this.uri} holds more than ${mebibytes(DATA_LIMITS.sharedTextBytes)} of text. Save it as CSV.`,
        );
      },
    });
  }

  private async parse(path: string, handlers: XmlHandlers): Promise<void> {
    for await (const _ of this.parsing(path, handlers));
  }

  /** Parses one XML part, and yields after each chunk so that the caller can take the rows found so far. */
  private async *parsing(path: string, { open, close }: XmlHandlers): AsyncGenerator<void> {
    const parser = new SaxesParser();
    const decoder = new TextDecoder();
    let [text, depth, bytesInTag] = ["", 0, 0];
    parser.on("text", (piece) => (text += piece));
    parser.on("cdata", (piece) => (text += piece));
    parser.on("opentag", ({ name, attributes }) => {
      if (++depth > DATA_LIMITS.nesting) throw new Error("its XML is nested too deeply");
      [text, bytesInTag] = ["", 0];
      open?.(localName(name), attributes as Attributes);
    });
    parser.on("closetag", ({ name }) => {
      depth--;
      close?.(localName(name), text);
      text = "";
    });
    try {
      for await (const chunk of this.zip.read(path)) {
        bytesInTag += chunk.length;
        if (bytesInTag > DATA_LIMITS.recordBytes)
          throw new Error(`a cell is longer than ${mebibytes(DATA_LIMITS.recordBytes)}`);
        parser.write(decoder.decode(chunk, { stream: true }));
        yield;
      }
      parser.close();
    } catch (error) {
      if (error instanceof FanfoldError) throw error;
      throw new InputError(`${this.uri} is not a sound workbook (${messageOf(error)}). Save it again.`, {
        cause: error,
      });
    }
  }
}
