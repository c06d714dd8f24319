import { InputError } from "../../base/errors.ts";
import { DATA_LIMITS, mebibytes } from "../limits.ts";

const [LF, CR, END_OF_FILE_MARK] = [0x0a, 0x0d, 0x1a];

/** The part of a UTF-8 text that is in memory: what a scanner left over, and the next chunk. */
export class TextWindow {
  bytes: Buffer = Buffer.alloc(0);
  /** Whether `bytes` reach the end of the file. */
  ended = false;
  /** The line on which `bytes` begins. */
  line = 1;
  private ahead: Buffer | undefined;

  private constructor(
    private readonly chunks: AsyncIterator<Buffer>,
    readonly uri: string,
  ) {}

  static async open(chunks: AsyncIterable<Buffer>, uri: string): Promise<TextWindow> {
    const window = new TextWindow(chunks[Symbol.asyncIterator](), uri);
    window.ahead = await window.nextChunk();
    await window.advance(0, 1);
    return window;
  }

  /** Drops the bytes before `position`, which lies on `line`, and reads on. False once the text has ended. */
  async advance(position: number, line: number): Promise<boolean> {
    if (this.ended) return false;
    const rest = this.bytes.subarray(position);
    if (rest.length > DATA_LIMITS.recordBytes) {
      throw this.fault(
        line,
        `a record is longer than ${mebibytes(DATA_LIMITS.recordBytes)}. Look for a quote or bracket that is not closed.`,
      );
    }
    const ahead = this.ahead ?? Buffer.alloc(0);
    // No more is taken than the longest record and its line end, so that a longer one is left over, and refused.
    const room = DATA_LIMITS.recordBytes - rest.length;
    const next = ahead.subarray(0, room + (ahead[room] === CR ? 2 : 1));
    this.bytes = rest.length > 0 ? Buffer.concat([rest, next]) : next;
    this.line = line;
    this.ahead = next.length < ahead.length ? ahead.subarray(next.length) : await this.nextChunk();
    this.ended = !this.ahead;
    if (this.ended && this.bytes.at(-1) === END_OF_FILE_MARK) this.bytes = this.bytes.subarray(0, -1);
    return true;
  }

  /** Where the first line that may not be complete begins. A last CR may yet be followed by an LF. */
  endOfWholeLines(): number {
    const { bytes, ended } = this;
    return ended ? bytes.length : Math.max(bytes.lastIndexOf(LF), bytes.subarray(0, -1).lastIndexOf(CR)) + 1;
  }

  place(line: number): string {
    return `${this.uri}, line ${line}`;
  }

  fault(line: number, complaint: string): InputError {
    return new InputError(`${this.place(line)}: ${complaint}`);
  }

  private async nextChunk(): Promise<Buffer | undefined> {
    for (;;) {
      const { done, value } = await this.chunks.next();
      if (done || value.length > 0) return done ? undefined : value;
    }
  }
}
