// The blocks of one file of a source, for a caller that wants certain columns.
import type { ModelInput } from "../frame/model-input.ts";
import type { Block, ReadContext } from "./block.ts";
import { FileBytes } from "./formats/file-bytes.ts";
import { readBlocks } from "./formats/read-blocks.ts";
import { constantCells } from "./formats/value-cells.ts";
import { nameMatcher, parentsOf, resolveNames } from "./names.ts";
import { partitionsOf, type Source } from "./source.ts";
import { rulesFor, type Typing } from "./typing/reading.ts";

export interface ReadJob extends Typing {
  readonly source: Source;
  /** Only these are converted. Names that the source lacks are ignored. */
  readonly columns?: readonly string[];
  /** Columns that are read as a model's training data was, and not by what their cells suggest. */
  readonly inputs?: readonly ModelInput[];
  /** Without `columns`, nested objects are columns of JSON text too, beside their fields. */
  readonly wholeObjects?: boolean;
}

/** Matches a file's columns with those that a job asks for. */
export class ColumnChoice {
  private readonly asked: string[];
  private readonly wanted: Set<string> | undefined;
  private readonly isAsked: (name: string) => boolean;
  private readonly hasAskedFields: (name: string) => boolean;

  constructor(readonly job: ReadJob) {
    this.asked = [...(job.columns ?? []), ...Object.keys(job.options.types ?? {})];
    this.wanted = job.columns && new Set(job.columns);
    this.isAsked = nameMatcher(this.asked);
    this.hasAskedFields = nameMatcher(this.asked.flatMap(parentsOf));
  }

  /** The names that a block's columns go by. */
  resolve(names: readonly string[], note?: (text: string) => void): string[] {
    return resolveNames(names, this.asked, (name) => rulesFor(name, this.job).use === "output", note);
  }

  /** Whether a column is to be read. `name` is as `resolve` gave it. */
  wants(name: string): boolean {
    return this.wanted?.has(name) ?? true;
  }

  wantsWhole(object: string): boolean {
    return this.isAsked(object) || (!this.wanted && Boolean(this.job.wholeObjects));
  }

  wantsFields(object: string): boolean {
    return !this.wanted || this.hasAskedFields(object);
  }

  countAsked(names: readonly string[]): number | undefined {
    const asked = new Set(this.asked);
    return asked.size > 0
      ? this.resolve(names).filter((name, at) => names[at] !== "" && asked.has(name)).length
      : undefined;
  }
}

function withPartitions(block: Block, partitions: ReturnType<typeof partitionsOf>): Block {
  const added = partitions.filter(([name]) => !block.names.includes(name));
  if (added.length === 0) return block;
  const own = block.names.length;
  return {
    ...block,
    names: [...block.names, ...added.map(([name]) => name)],
    cells: (at, declared) => {
      if (at < own) return block.cells(at, declared);
      const [, value, isText] = added[at - own];
      return { ...constantCells(value, block.numRows), quoted: isText };
    },
  };
}

/** @internal With the file's partition values as further columns. Left out of the public types, which must not need Node's. */
export async function* blocksOf(
  bytes: FileBytes,
  choice: ColumnChoice,
  { note, everyRow }: Pick<ReadContext, "note" | "everyRow">,
): AsyncIterable<Block> {
  const { file } = bytes;
  const { source, options } = choice.job;
  const context: ReadContext = {
    uri: file.uri,
    options,
    everyRow,
    note,
    wanted: (names) => choice.resolve(names).flatMap((name, at) => (choice.wants(name) ? [at] : [])),
    countAsked: (names) => choice.countAsked(names),
    wantsWhole: (name) => choice.wantsWhole(name),
    wantsFields: (name) => choice.wantsFields(name),
    async *readAgain() {
      yield* readBlocks(await FileBytes.open(file), { ...context, options: { ...options, totals: false }, note() {} });
    },
  };
  const partitions = partitionsOf(source.uri, file);
  for await (const block of readBlocks(bytes, context)) {
    // A Delta table's older files lack the columns that were added since.
    yield withPartitions(source.log ? { ...block, open: true } : block, partitions);
  }
}
