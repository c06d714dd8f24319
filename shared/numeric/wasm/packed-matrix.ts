// A sparse matrix laid out for `addPackedProduct`. Its lines are sorted by length and taken four at a time, with their
// entries interleaved, so that the kernel sums four lines at once and the processor can foresee where each loop ends.

import { sumOf } from "../../base/arrays.ts";
import { GROUP, GROUP_WORDS } from "./binary.generated.ts";

const GROUP_LINES = GROUP_WORDS - GROUP.target0;

/** Zeroed arrays of one workspace. The rows of `source` and `target` hold `width` doubles. */
interface PackedArrays {
  readonly table: Int32Array;
  /** For each entry, the address of the row of `source` that it multiplies. */
  readonly sources: Int32Array;
  readonly values: Float64Array;
  readonly source: Float64Array;
  readonly target: Float64Array;
  readonly width: number;
}

/** A matrix that is being filled by `addEntry`. */
export interface Packing {
  /** Where each line's next entry goes. */
  readonly places: Int32Array;
  readonly sources: Int32Array;
  readonly values: Float64Array;
  readonly base: number;
  readonly rowBytes: number;
}

/** `term` is the row of the source that the entry multiplies. */
export function addEntry(packing: Packing, line: number, term: number, value: number): void {
  const place = packing.places[line];
  packing.places[line] = place + GROUP_LINES;
  packing.sources[place] = packing.base + packing.rowBytes * term;
  packing.values[place] = value;
}

export class PackedMatrix {
  readonly groupCount: number;
  /** The lengths of its arrays. */
  readonly tableLength: number;
  readonly entryCount: number;
  /** The lines that have any entry, longest first. */
  private readonly order: Int32Array;

  /** `lengths` has each line's number of entries. */
  constructor(private readonly lengths: Int32Array) {
    this.order = longestFirst(lengths);
    this.groupCount = Math.ceil(this.order.length / GROUP_LINES);
    this.tableLength = this.groupCount * GROUP_WORDS;
    // A line is padded to the length of its group's first, which adds less than one group of the longest.
    this.entryCount = sumOf(lengths) + GROUP_LINES * (lengths[this.order[0]] ?? 0);
  }

  /** Writes all but the entries. */
  layOut({ table, sources, values, source, target, width }: PackedArrays): Packing {
    const rowBytes = 8 * width;
    // Padding multiplies 0 by a row that exists, and a line that pads the last group adds that to one.
    sources.fill(source.byteOffset);
    const places = this.writeTable(table, target.byteOffset, rowBytes);
    return { places, sources, values, base: source.byteOffset, rowBytes };
  }

  /** Returns the place of each line's first entry. */
  private writeTable(table: Int32Array, base: number, rowBytes: number): Int32Array {
    const { order, lengths } = this;
    const places = new Int32Array(lengths.length);
    table.fill(base);
    for (let rank = 0, first = 0, next = 0; rank < order.length; rank++) {
      const lane = rank % GROUP_LINES;
      const group = ((rank - lane) / GROUP_LINES) * GROUP_WORDS;
      const line = order[rank];
      if (lane === 0) {
        first = next;
        next += GROUP_LINES * lengths[line];
        table[group + GROUP.firstEntry] = first;
        table[group + GROUP.lineLength] = lengths[line];
      }
      table[group + GROUP.target0 + lane] = base + rowBytes * line;
      places[line] = first + lane;
    }
    return places;
  }
}

/** How often each key occurs. */
export function tally(keys: Int32Array, keyCount: number): Int32Array {
  const counts = new Int32Array(keyCount);
  for (let at = 0; at < keys.length; at++) counts[keys[at]]++;
  return counts;
}

function largest(counts: Int32Array): number {
  let most = 0;
  for (let at = 0; at < counts.length; at++) if (counts[at] > most) most = counts[at];
  return most;
}

/** A counting sort. */
function longestFirst(lengths: Int32Array): Int32Array {
  const ends = tally(lengths, largest(lengths) + 1);
  const order = new Int32Array(lengths.length - ends[0]);
  for (let length = ends.length - 2; length > 0; length--) ends[length] += ends[length + 1];
  for (let line = lengths.length - 1; line >= 0; line--) if (lengths[line] > 0) order[--ends[lengths[line]]] = line;
  return order;
}
