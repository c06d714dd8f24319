// The loops over CSV's bytes are in ./assembly. In JavaScript, a file of a few megabytes ends before they are warm.
import { DATA_LIMITS } from "../../limits.ts";
import type { DataOptions } from "../../options.ts";
import type { DecimalMark } from "../../typing/numbers.ts";
import type { TextRow } from "../table-edges.ts";
import { FAULT, FRACTION, GROUP_LIKE, INTEGER, KERNELS_BASE64, TEXT } from "./binary.generated.ts";

export interface Syntax {
  readonly delimiter: string;
  /** Spaces around a field are not part of it. */
  readonly trim: boolean;
  readonly quotes: NonNullable<DataOptions["quotes"]>;
}

/** The result of a scan. Its arrays are views of the kernel's memory, which the next scan overwrites. */
export interface Records {
  readonly bytes: Buffer;
  readonly quotes: Syntax["quotes"];
  readonly count: number;
  /** Start and end of each field. The start of a quoted field is stored as its complement, and so is negative. */
  readonly bounds: Int32Array;
  /** Record `i` is the fields from `firsts[i]` up to `firsts[i + 1]`. */
  readonly firsts: Int32Array;
  /** The line on which each record begins, and then the line after the last. */
  readonly lines: Int32Array;
  /** Where the first record that is not complete begins. */
  readonly end: number;
  /** Why the scan stopped before the next record, if that is malformed. */
  readonly fault: "open quote" | "text after quote" | "too wide" | undefined;
}

type Kernel = Record<
  "place" | "scan" | "listIrregular" | "readNumbers" | "listDistinct",
  (...args: number[]) => number
> &
  Record<"fault" | "scanEnd" | "shapes" | "sureFraction" | "numNulls", { readonly value: number }>;

const FAULTS: Record<number, Records["fault"]> = {
  [FAULT.openQuote]: "open quote",
  [FAULT.textAfterQuote]: "text after quote",
  [FAULT.tooWide]: "too wide",
};
const ESCAPERS = { doubled: 34, backslash: 92, none: 0 };
const [PADDING, PAGE_BYTES, LF] = [32, 1 << 16, 10];
const WITH_MARK = GROUP_LIKE | FRACTION;

/** The most bytes that each array needs, per byte of text. Pages that are never written take no memory. */
const ARRAY_BYTES = { bounds: 8, firsts: 4, lines: 4, rows: 4, listed: 4, codes: 4, work: 8 };

let compiled: WebAssembly.Module | undefined;
let spare: CsvScanner | undefined;

export class CsvScanner {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly kernel: Kernel;
  private readonly at = { ...ARRAY_BYTES };
  private capacity = 0;
  private bytes: Buffer = Buffer.alloc(0);
  private ended = false;

  private constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));
    this.kernel = new WebAssembly.Instance(compiled, { env: { memory: this.memory } }).exports as unknown as Kernel;
  }

  /** A folder may have thousands of files, so a scanner that was released serves the next. */
  static borrow(): CsvScanner {
    const scanner = spare ?? new CsvScanner();
    spare = undefined;
    return scanner;
  }

  release(): void {
    this.bytes = Buffer.alloc(0);
    spare = this;
  }

  load(bytes: Buffer, ended: boolean): void {
    if (bytes.length + PADDING > this.capacity) this.reserve(2 ** Math.ceil(Math.log2(bytes.length + PADDING)));
    const text = new Uint8Array(this.memory.buffer, TEXT, bytes.length + PADDING);
    text.set(bytes);
    text.fill(LF, bytes.length);
    [this.bytes, this.ended] = [bytes, ended];
  }

  /** The whole records of the loaded text from `start`, which lies on `line`. */
  scan({ delimiter, trim, quotes }: Syntax, start: number, line: number, most = 2 ** 30): Records {
    const { kernel, bytes, at } = this;
    const packed = Buffer.from(delimiter.padEnd(4, "\0")).readInt32LE();
    const count = kernel.scan(
      start,
      line,
      bytes.length,
      +this.ended,
      packed,
      +trim,
      ESCAPERS[quotes],
      DATA_LIMITS.columns,
      most,
    );
    const [firsts, lines] = [this.ints(at.firsts, count + 1), this.ints(at.lines, count + 1)];
    const bounds = this.ints(at.bounds, firsts[count] * 2);
    return {
      bytes,
      quotes,
      count,
      bounds,
      firsts,
      lines,
      end: kernel.scanEnd.value,
      fault: FAULTS[kernel.fault.value],
    };
  }

  /** The records that need a closer look. They include all that are blank, differ in width from `names`, or repeat them. */
  irregularRecords({ count }: Records, names: readonly string[]): Int32Array {
    const second = Buffer.from(names[1] ?? "");
    const found = this.kernel.listIrregular(count, names.length, second[0] ?? -1, second.at(-1) ?? -1, this.at.listed);
    return this.ints(this.at.listed, found).slice();
  }

  /** `rows` has the first field of each row. `others` are null here, being neither plain numbers nor empty. */
  numbers(rows: Int32Array, column: number, mark: DecimalMark) {
    const { kernel, at, memory } = this;
    const { length } = rows;
    this.ints(at.rows, length).set(rows);
    const numOthers = kernel.readNumbers(at.rows, length, column, mark.charCodeAt(0), at.work, at.codes, at.listed);
    if (numOthers < 0) return undefined;
    return {
      values: new Float64Array(memory.buffer, at.work, length).slice(),
      nulls: kernel.numNulls.value > 0 ? new Uint8Array(memory.buffer, at.codes, length).slice() : undefined,
      others: this.ints(at.listed, numOthers).slice(),
      integer: kernel.shapes.value <= INTEGER,
      fractions: kernel.shapes.value & WITH_MARK ? { mark, sureRow: kernel.sureFraction.value } : undefined,
    };
  }

  /** A code for each row, -1 if it is empty, and the first field with each code. */
  distinct(rows: Int32Array, column: number): { codes: Int32Array; fields: Int32Array } {
    const { at } = this;
    this.ints(at.rows, rows.length).set(rows);
    const count = this.kernel.listDistinct(at.rows, rows.length, column, at.codes, at.listed, at.work);
    return { codes: this.ints(at.codes, rows.length).slice(), fields: this.ints(at.listed, count).slice() };
  }

  private ints(address: number, length: number): Int32Array {
    return new Int32Array(this.memory.buffer, address, length);
  }

  private reserve(capacity: number): void {
    let end = TEXT + capacity;
    for (const name of Object.keys(ARRAY_BYTES) as (keyof typeof ARRAY_BYTES)[]) {
      this.at[name] = end;
      end += capacity * ARRAY_BYTES[name];
    }
    this.memory.grow(Math.ceil((end - this.memory.buffer.byteLength) / PAGE_BYTES));
    this.kernel.place(this.at.bounds, this.at.firsts, this.at.lines);
    this.capacity = capacity;
  }
}

export function fieldText({ bytes, bounds, quotes }: Records, field: number): string {
  const start = bounds[field * 2];
  const text = bytes.toString("utf8", start < 0 ? ~start : start, bounds[field * 2 + 1]);
  if (start >= 0) return text;
  return quotes === "backslash" ? text.replace(/\\(["\\])|"(")/g, "$1$2") : text.replaceAll('""', '"');
}

export function rowOf(records: Records, record: number): TextRow {
  const first = records.firsts[record];
  const cells = Array.from({ length: records.firsts[record + 1] - first }, (_, at) => fieldText(records, first + at));
  return { line: records.lines[record], cells };
}
