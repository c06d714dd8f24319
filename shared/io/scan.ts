// Reads files block by block. A column's type depends on all rows, so each block is converted on the evidence so far;
// in the rare case that later rows overturn that, the files are scanned again with the settled readings.
import { InputError } from "../base/errors.ts";
import { canonicalJson, sha256 } from "../base/json.ts";
import { counted, listOf, quote } from "../base/wording.ts";
import type { Column } from "../frame/column.ts";
import { type Batch, joinLayouts, type Layout, layoutsOf } from "./batch.ts";
import type { Block } from "./block.ts";
import { cleanRows } from "./clean-rows.ts";
import { blocksOf, ColumnChoice, type ReadJob } from "./file-blocks.ts";
import { FileBytes } from "./formats/file-bytes.ts";
import { parsedCells } from "./formats/value-cells.ts";
import { convertedBlockCells } from "./inputs/block-cells.ts";
import { CellConverter } from "./inputs/cell-converter.ts";
import { wholeColumn } from "./inputs/conform.ts";
import { checkColumnCount } from "./names.ts";
import { partitionsOf } from "./source.ts";
import type { SourceFile } from "./sources/listing.ts";
import { decide } from "./typing/decide.ts";
import { CellReader } from "./typing/read-cells.ts";
import { type Reading, rulesFor } from "./typing/reading.ts";
import { addTallies, type Tally } from "./typing/tally.ts";

export type { ReadJob };

/** How some cells were converted. Null if they made no sense yet, and were left out. */
type Way = Reading | null;

/** What a scan of some files found, as plain JSON. */
export interface Survey {
  /** A hash of each file's content. */
  readonly digests: readonly string[];
  /** The wanted columns, with each way in which some of their cells were converted. */
  readonly columns: readonly { readonly name: string; readonly tally: Tally; readonly used: readonly Way[] }[];
  readonly unread: readonly string[];
  /** Each distinct set of wanted columns, and the first file that has it. */
  readonly headers: readonly { readonly uri: string; readonly names: readonly string[] }[];
  readonly layouts: readonly Layout[];
  readonly notes: readonly string[];
}

export type Readings = ReadonlyMap<string, Reading>;

class Scanner {
  private readonly digests: string[] = [];
  private readonly columns = new Map<string, { name: string; tally: Tally; used: Way[] }>();
  private readonly unread = new Set<string>();
  private readonly headers = new Map<string, Survey["headers"][number]>();
  private readonly notes = new Set<string>();
  private layouts: Layout[] = [];
  private readonly choice: ColumnChoice;
  private readonly converters: ReadonlyMap<string, CellConverter>;

  constructor(
    private readonly job: ReadJob,
    private readonly settled?: Readings,
  ) {
    this.choice = new ColumnChoice(job);
    this.converters = new Map(
      job.inputs?.map((input) => [input.name, new CellConverter(input, (doubt) => this.note(doubt))]),
    );
  }

  async *batches(file: SourceFile): AsyncIterable<Batch> {
    const partitions = partitionsOf(this.job.source.uri, file);
    const bytes = await FileBytes.open(file);
    const required = (this.job.options.dropMissing ?? []).filter((name) => this.choice.wants(name));
    let dropped = 0;
    for await (const block of blocksOf(bytes, this.choice, { note: this.note })) {
      const whole = this.convert(block, file.uri);
      const batch = cleanRows(whole, this.job.options, required);
      dropped += whole.numRows - batch.numRows;
      if (batch.numRows > 0) yield batch;
    }
    const absent = required.find((name) => !this.columns.has(name));
    if (absent !== undefined && dropped > 0)
      throw new InputError(`${file.uri} has no column ${quote(absent)}. Correct the name in data.dropMissing.`);
    if (dropped > 0) {
      const cause = `no value for ${listOf(required.map(quote))}`;
      this.note(`${file.uri}: left out ${counted(dropped, "row")} with ${cause} (data.dropMissing)`);
    }
    this.digests.push(sha256(canonicalJson([bytes.digest(), partitions])));
  }

  survey(): Survey {
    const { digests, columns, unread, headers, layouts, notes } = this;
    return {
      digests,
      columns: [...columns.values()],
      unread: [...unread],
      headers: [...headers.values()],
      layouts,
      notes: [...notes],
    };
  }

  private readonly note = (text: string) => this.notes.add(text);

  private convert(block: Block, uri: string): Batch {
    const names = this.choice.resolve(block.names, this.note);
    const columns = new Map<string, Column>();
    const header = new Set<string>();
    for (const [at, name] of names.entries()) {
      if (!this.choice.wants(name)) {
        this.unread.add(name);
        continue;
      }
      if (header.has(name)) throw new InputError(`${uri} has two columns named ${quote(name)}. Rename one.`);
      header.add(name);
      const column = this.convertColumn(block, at, name);
      if (column) columns.set(name, column);
    }
    checkColumnCount(this.columns.size + this.unread.size, uri);

    const key = JSON.stringify([...header].sort());
    if (!block.open && block.numRows > 0 && !this.headers.has(key)) this.headers.set(key, { uri, names: [...header] });
    const batch = { numRows: block.numRows, columns };
    this.layouts = joinLayouts([...this.layouts, ...layoutsOf(batch)]);
    return batch;
  }

  private convertAsTrained(block: Block, at: number, converter: CellConverter): Column {
    const { name } = converter.input;
    this.columns.set(name, { name, tally: { sightings: [], quoted: false, habit: "plain" }, used: [] });
    const cells = convertedBlockCells(block.cells(at, "string"), converter);
    return wholeColumn(converter, block.numRows, cells, block.place);
  }

  private convertColumn(block: Block, at: number, name: string): Column | undefined {
    const converter = this.converters.get(name);
    if (converter) return this.convertAsTrained(block, at, converter);
    const rules = rulesFor(name, this.job);
    const { declared } = rules;
    const cells = parsedCells(
      block.cells(at, declared),
      declared,
      (row) => `${block.place(row)}, column ${quote(name)}`,
    );
    const reader = new CellReader(cells, block, rules);
    const { tally: earlier, used = [] } = this.columns.get(name) ?? {};
    const tally = addTallies(earlier, reader.tally);
    this.columns.set(name, { name, tally, used });
    const settled = this.settled?.get(name);
    const { reading, fault } = settled ? { reading: settled, fault: undefined } : decide(tally, rules);
    const column = fault ? undefined : reader.convert(reading);
    const way = fault ? null : reading;
    if ((fault || column) && !used.some((each) => canonicalJson(each) === canonicalJson(way))) used.push(way);
    return column;
  }
}

export async function scanFiles(
  job: ReadJob,
  files: readonly SourceFile[],
  onBatch: (batch: Batch) => unknown,
  settled?: Readings,
): Promise<Survey> {
  const scanner = new Scanner(job, settled);
  for (const file of files) for await (const batch of scanner.batches(file)) await onBatch(batch);
  return scanner.survey();
}
