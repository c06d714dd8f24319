// Weka's and OpenML's ARFF: a declaration of each column, and then rows, dense or sparse.
import { counted, quote } from "../../base/wording.ts";
import { StringColumnBuilder } from "../../frame/builders.ts";
import type { Block } from "../block.ts";
import { checkHeader } from "../names.ts";
import { numberKind } from "../typing/numbers.ts";
import type { TextWindow } from "./text-window.ts";

interface Attribute {
  readonly name: string;
  /** Whether the column is declared as text, so that its values stay text even if they look like numbers. */
  readonly quoted: boolean;
  /** The value of this column in a sparse row that does not list it. */
  readonly zero: string | null;
}

type Row = (string | null)[];

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const ATTRIBUTE = new RegExp(String.raw`^@attribute\s+(${QUOTED}|[^\s{]+)\s*(.*)$`, "is");
/** Matches one value, and the separator or comment that ends it. */
const VALUE = new RegExp(String.raw` *((?:\d+\s+)?(?:${QUOTED})|[^,\t%]*) *(,\s*|\t[\s,]*|%.*|$)`, "ys");
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };
const BLOCK_CELLS = 2 ** 21;

const unquoted = (text: string) =>
  /^(['"]).*\1$/s.test(text) ? text.slice(1, -1).replace(/\\(.)/gs, (_, char: string) => ESCAPES[char] ?? char) : text;

const cellOf = (text: string) => (text === "?" || text === "" ? null : unquoted(text));

/** Splits a line into its values, with their quotes still on. A comment at the line's end is dropped. */
function valuesIn(text: string): string[] {
  const values: string[] = [];
  VALUE.lastIndex = 0;
  for (let match = VALUE.exec(text); match; match = /^[,\t]/.test(match[2]) ? VALUE.exec(text) : null)
    values.push(match[1].trim());
  return values;
}

class ArffParser {
  readonly attributes: Attribute[] = [];
  inData = false;

  constructor(private readonly window: TextWindow) {}

  /** Reads one line. Gives undefined for a declaration, a comment or a blank line. */
  parse(text: string, line: number): Row | undefined {
    if (text === "" || text[0] === "%") return undefined;
    if (this.inData) return text[0] === "{" ? this.sparseRow(text, line) : this.denseRow(text, line);
    if (/^@data\b/i.test(text)) {
      checkHeader(
        this.attributes.map(({ name }) => name),
        this.window.place(line),
      );
      this.inData = true;
    } else if (!/^@relation\b/i.test(text)) this.attributes.push(this.attribute(text, line));
    return undefined;
  }

  private attribute(text: string, line: number): Attribute {
    const [, written, type] = ATTRIBUTE.exec(text) ?? [];
    if (!type)
      throw this.window.fault(line, `${quote(text)} is neither @attribute nor @data. Correct it, or data.format.`);
    const name = unquoted(written);
    if (/^(?:numeric|real|integer)\b/i.test(type)) return { name, quoted: false, zero: "0" };
    if (/^(?:string|date)\b/i.test(type)) return { name, quoted: true, zero: null };
    if (type[0] !== "{")
      throw this.window.fault(line, `ARFF's type ${quote(type)} is not read. Save the table flat, or as CSV.`);
    const levels = valuesIn(type.slice(1, type.lastIndexOf("}"))).map(unquoted);
    return {
      name,
      quoted: !levels.every((level) => numberKind(level) || /^(?:true|false)$/i.test(level)),
      zero: levels[0],
    };
  }

  private denseRow(text: string, line: number): Row {
    const values = valuesIn(text);
    const { length } = this.attributes;
    if (values.length === length) return values.map(cellOf);
    const remedy = /\}$/.test(text) ? "Make its weight an attribute." : "Correct the line, or remove it.";
    throw this.window.fault(
      line,
      `the line has ${counted(values.length, "value")}, but the file declares ${counted(length, "attribute")}. ${remedy}`,
    );
  }

  private sparseRow(text: string, line: number): Row {
    const row = this.attributes.map(({ zero }) => zero);
    const end = text.lastIndexOf("}");
    if (end < 0 || /\}\s*,\s*\{[^{]*$/.test(text))
      throw this.window.fault(line, "a sparse row must be one pair of braces, with no weight after it. Correct it.");
    for (const pair of valuesIn(text.slice(1, end).replaceAll("\t", " ")).filter(Boolean)) {
      const [, index, value] = /^(\d+)\s+(.+)$/s.exec(pair) ?? [];
      if (!(Number(index) < row.length))
        throw this.window.fault(line, `${quote(pair)} is not an attribute's index, from 0, and its value. Correct it.`);
      row[Number(index)] = cellOf(value);
    }
    return row;
  }
}

export async function* arffBlocks(window: TextWindow): AsyncIterable<Block> {
  const parser = new ArffParser(window);
  const { attributes } = parser;
  const blockOf = (rows: readonly Row[], lines: readonly number[]): Block => ({
    numRows: rows.length,
    names: attributes.map(({ name }) => name),
    habit: ".",
    place: (row) => window.place(lines[row]),
    cells: (at) => ({
      quoted: attributes[at].quoted,
      text() {
        const builder = new StringColumnBuilder();
        for (const row of rows) builder.push(row[at]);
        return builder.finish();
      },
    }),
  });
  for (let more = true; more; ) {
    const end = window.endOfWholeLines();
    const texts = window.bytes.toString("utf8", 0, end).split(/\r\n?|\n/);
    const rows: Row[] = [];
    const lines: number[] = [];
    for (const [at, text] of texts.entries()) {
      const row = parser.parse(text.trim(), window.line + at);
      if (!row) continue;
      rows.push(row);
      lines.push(window.line + at);
      if (rows.length * row.length >= BLOCK_CELLS) yield blockOf(rows.splice(0), lines.splice(0));
    }
    if (parser.inData) yield blockOf(rows, lines);
    more = await window.advance(end, window.line + texts.length - 1);
  }
  if (!parser.inData)
    throw window.fault(window.line, "the ARFF file has no @data line. Copy it again, or complete it.");
}
