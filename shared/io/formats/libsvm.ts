import { counted, quote } from "../../base/wording.ts";
import { Growable, SparseColumnBuilder } from "../../frame/builders.ts";
import { numberColumn } from "../../frame/column.ts";
import type { Block, ReadContext } from "../block.ts";
import { DATA_LIMITS } from "../limits.ts";
import { numberKind, parseNumber } from "../typing/numbers.ts";

import type { TextWindow } from "./text-window.ts";
import { typedCells } from "./value-cells.ts";

const [LF, CR, SPACE, HASH, ZERO, COLON] = [10, 13, 32, 35, 48, 58];

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Lines such as `1 3:0.5 7:2`: a label, then values by ascending index, counted from 1. */
class LibsvmScanner {
  readonly labels = new Growable(Float64Array);
  readonly lines = new Growable(Int32Array);
  readonly features = new SparseColumnBuilder();
  size = 0;
  line: number;
  private readonly text: string;

  constructor(
    private readonly window: TextWindow,
    private readonly numFeatures: number | undefined,
  ) {
    this.line = window.line;
    this.text = window.bytes.toString("latin1");
  }

  /** Returns where the first line that is not complete begins. */
  scan(): number {
    const { bytes } = this.window;
    const limit = this.window.endOfWholeLines();
    for (let start = 0; start < limit; this.line++) {
      let end = start;
      while (end < limit && bytes[end] !== LF && bytes[end] !== CR) end++;
      this.scanLine(start, end);
      start = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    }
    return limit;
  }

  private scanLine(from: number, lineEnd: number): void {
    const { bytes } = this.window;
    let previous = -1;
    for (let start = from, end = from; start < lineEnd && bytes[start] !== HASH; start = Math.max(end, start + 1)) {
      if (bytes[start] <= SPACE) continue;
      for (end = start; end < lineEnd && bytes[end] > SPACE && bytes[end] !== HASH; ) end++;
      if (previous >= 0) previous = this.scanPair(start, end, previous);
      else {
        this.labels.push(this.number(start, end, "the label"));
        this.lines.push(this.line);
        previous = 0;
      }
    }
    if (previous >= 0) this.features.endRow();
    this.size = Math.max(this.size, previous);
  }

  private scanPair(start: number, end: number, previous: number): number {
    const { bytes } = this.window;
    let index = 0;
    let colon = start;
    for (; colon < end && bytes[colon] >= ZERO && bytes[colon] < COLON; colon++)
      index = index * 10 + bytes[colon] - ZERO;
    if (colon === start || bytes[colon] !== COLON) {
      throw this.fault(`${quote(bytes.toString("utf8", start, end))} is not index:value. Correct it, or data.format.`);
    }
    if (index === 0) throw this.fault("there is an index 0, but libsvm counts from 1. Add 1 to every index.");
    if (index <= previous)
      throw this.fault(`index ${index} follows ${previous}. Sort each line by index, without repeats.`);
    if (index > (this.numFeatures ?? DATA_LIMITS.numFeatures)) {
      throw this.fault(
        this.numFeatures
          ? `index ${index} is beyond the ${counted(this.numFeatures, "feature")} expected. Remove it, or raise data.numFeatures.`
          : `index ${index} is beyond the limit of ${counted(DATA_LIMITS.numFeatures, "feature")}. Number the features consecutively.`,
      );
    }
    this.features.push(index - 1, this.number(colon + 1, end, "the value"));
    return index;
  }

  private number(start: number, end: number, role: string): number {
    const text = this.text.slice(start, end);
    if (DECIMAL.test(text)) return Number(text);
    if (numberKind(text) === "double") return parseNumber(text, ".");
    throw this.fault(
      `${role} ${quote(this.window.bytes.toString("utf8", start, end))} is not a number. A line of libsvm reads like "1 3:0.5 7:2".`,
    );
  }

  private fault(complaint: string): Error {
    return this.window.fault(this.line, complaint);
  }
}

export async function* libsvmBlocks(window: TextWindow, { options }: ReadContext): AsyncIterable<Block> {
  for (let more = true; more; ) {
    const scanner = new LibsvmScanner(window, options.numFeatures);
    const end = scanner.scan();
    const lines = scanner.lines.finish();
    const columns = [
      numberColumn(scanner.labels.finish()),
      scanner.features.finish(options.numFeatures ?? scanner.size),
    ];
    yield {
      numRows: lines.length,
      names: ["label", "features"],
      cells: (column) => ({ ...typedCells(columns[column]), widens: true }),
      place: (row) => window.place(lines[row]),
    };
    more = await window.advance(end, scanner.line);
  }
}
