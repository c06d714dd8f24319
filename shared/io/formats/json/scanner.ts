// JSON Lines, or one array of objects. Records are split here, and values parsed only for the wanted columns:
// JSON.parse alone could not stream an array, tell 1 from 1.0, or keep the digits of a long id.
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import type { BrokenRow } from "../../block.ts";
import { DATA_LIMITS } from "../../limits.ts";
import { checkColumnCount } from "../../names.ts";
import type { TextWindow } from "../text-window.ts";

const SCALAR = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|NaN|-?Infinity)$/;
const WORD = /[\w.+-]*/y;
const CUT_OFF = Symbol("the record goes on in the next chunk");

/** The text of one key's values, by row. */
export type Tokens = (string | undefined)[];

/** Scans Latin-1 text, in which positions are those of the bytes. */
export class JsonScanner {
  readonly columns = new Map<string, Tokens>();
  readonly lines: number[] = [];
  readonly broken: BrokenRow[] = [];
  /** Where the last whole record ends. */
  end = 0;
  endLine: number;
  private readonly text: string;
  private readonly byToken = new Map<string, Tokens>();
  private position = 0;
  private line: number;

  constructor(
    private readonly window: TextWindow,
    public inArray: boolean,
    /** Whether a line of JSON Lines that is no object goes into `broken`, rather than failing the file. */
    private readonly keepsBrokenLines = false,
  ) {
    this.text = window.bytes.toString("latin1");
    this.line = this.endLine = window.line;
  }

  scan(): void {
    try {
      for (let next = this.peek(); next !== undefined; next = this.peek()) {
        const [start, line] = [this.position, this.line];
        try {
          this.scanItem(next);
        } catch (error) {
          const isFault = error instanceof InputError || (error === CUT_OFF && this.window.ended);
          if (!(isFault && this.keepsBrokenLines && this.passOverLine(start, line))) throw error;
        }
        [this.end, this.endLine] = [this.position, this.line];
      }
      [this.end, this.endLine] = [this.position, this.line];
      if (this.inArray && this.window.ended) throw CUT_OFF;
    } catch (error) {
      if (error !== CUT_OFF) throw error;
      if (this.window.ended)
        throw this.window.fault(this.line, "the JSON ends too early. Copy the file again, or complete it.");
    }
  }

  private scanItem(next: string): void {
    if (next === "{") this.scanRecord();
    else if (next === "," || next === (this.inArray ? "]" : "[")) {
      if (next !== ",") this.inArray = !this.inArray;
      this.position++;
    } else throw this.unexpected("an object, one for each row,");
  }

  /** Skips a broken line. Gives false inside an array or a record of several lines, where the next row cannot be found. */
  private passOverLine(start: number, line: number): boolean {
    const { text, lines } = this;
    const end = text.indexOf("\n", start) + 1 || text.length;
    if (end === text.length && !this.window.ended) throw CUT_OFF;
    if (this.inArray || /[ \t"}]/.test(text.charAt(end))) return false;
    // What stood before the fault on the same line is no row of its own.
    if (lines.at(-1) === line) lines.pop();
    for (const tokens of this.columns.values()) tokens.length = Math.min(tokens.length, lines.length);
    const written = utf8(text.slice(text.lastIndexOf("\n", start) + 1, end)).trim();
    const reason = `${quote(written)} is not a JSON object that names each field once. Correct the line.`;
    this.broken.push({ before: lines.length, place: this.window.place(line), reason });
    [this.position, this.line] = [end, line + 1];
    return true;
  }

  private scanRecord(): void {
    const [row, line] = [this.lines.length, this.line];
    this.position++;
    while (this.peek() !== "}") {
      if (this.peek() !== '"') throw this.unexpected("a name in double quotes");
      const key = this.token();
      if (this.peek() !== ":") throw this.unexpected('":"');
      this.position++;
      const tokens = this.byToken.get(key) ?? this.addColumn(key);
      if (tokens[row] !== undefined)
        throw this.window.fault(this.line, `the name ${utf8(key)} occurs twice in one object. Remove one.`);
      tokens[row] = this.token();
      if (this.peek() === ",") this.position++;
      else if (this.peek() !== "}") throw this.unexpected('"," or "}"');
    }
    this.position++;
    this.lines.push(line);
  }

  private addColumn(key: string): Tokens {
    const name = parseToken(key, () => this.window.place(this.line)) as string;
    const tokens = this.columns.get(name) ?? [];
    this.columns.set(name, tokens);
    this.byToken.set(key, tokens);
    checkColumnCount(this.columns.size, this.window.place(this.line));
    return tokens;
  }

  /** The next character that is not white space. */
  private peek(): string | undefined {
    for (; this.position < this.text.length; this.position++) {
      const code = this.text.charCodeAt(this.position);
      if (code > 32) return this.text[this.position];
      if (code === 10) this.line++;
    }
    return undefined;
  }

  private token(): string {
    const first = this.peek();
    const start = this.position;
    if (first === '"') this.skipString();
    else if (first === "[" || first === "{") this.skipNested();
    else {
      WORD.lastIndex = start;
      WORD.test(this.text);
      if (WORD.lastIndex === this.text.length) throw CUT_OFF;
      if (!SCALAR.test(this.text.slice(start, WORD.lastIndex))) throw this.unexpected("a value");
      this.position = WORD.lastIndex;
    }
    return this.text.slice(start, this.position);
  }

  private skipString(): void {
    for (let at = this.position + 1; at < this.text.length; at++) {
      const code = this.text.charCodeAt(at);
      if (code === 92) at++;
      else if (code === 10)
        throw this.window.fault(this.line, "a quote is not closed on its line. Write a line break in text as \\n.");
      else if (code === 34) {
        this.position = at + 1;
        return;
      }
    }
    throw CUT_OFF;
  }

  private skipNested(): void {
    let depth = 0;
    do {
      const next = this.peek();
      if (next === undefined) throw CUT_OFF;
      if (next === '"') this.skipString();
      else this.position++;
      if (next === "]" || next === "}") depth--;
      else if ((next === "[" || next === "{") && ++depth > DATA_LIMITS.nesting) {
        throw this.window.fault(this.line, `a value is nested more than ${DATA_LIMITS.nesting} deep. Flatten it.`);
      }
    } while (depth > 0);
  }

  private unexpected(expected: string): unknown {
    if (this.position >= this.text.length) return CUT_OFF;
    const found = utf8(this.text.slice(this.position, this.position + 30).split(/[\r\n]/)[0]);
    return this.window.fault(
      this.line,
      `${expected} should stand where ${quote(found)} does. Correct the JSON, or data.format.`,
    );
  }
}

export const utf8 = (latin1: string): string =>
  /[\x80-\xff]/.test(latin1) ? Buffer.from(latin1, "latin1").toString() : latin1;

const isNumberToken = (token: string) => /^[-\dNI]/.test(token);

export function parseToken(token: string, place: () => string): unknown {
  if (isNumberToken(token) && SCALAR.test(token))
    return token.length > 15 && /^-?\d{16,300}$/.test(token) ? BigInt(token) : Number(token);
  try {
    return JSON.parse(utf8(token));
  } catch {
    throw new InputError(`${place()}: ${quote(utf8(token))} is not valid JSON. Correct it.`);
  }
}
