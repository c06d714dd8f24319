// A sparse matrix laid out for `addPackedProduct`. Its lines are sorted by length and taken four at a time, with their
// entries interleaved, so that the kernel sums four lines at once and the processor can foresee where each loop ends.

const GROUP_LINES = 4;
/** A group's first entry, the length of its lines, and the address that each line's sum is added to. */
const GROUP_INTEGERS = 2 + GROUP_LINES;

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

export class PackedMatrix {
  readonly groupCount: number;
  /** The lengths of the arrays that `write` fills. */
  readonly tableLength: number;
  readonly entryCount: number;
  /** The lines that have any entry, longest first. */
  private readonly order: Int32Array;
  private readonly lengths: Int32Array;

  /** `lines` has each entry's line, from 0 to `lineCount` - 1. */
  constructor(
    private readonly lines: Int32Array,
    lineCount: number,
  ) {
    this.lengths = tally(lines, lineCount);
    this.order = longestFirst(this.lengths);
    this.groupCount = Math.ceil(this.order.length / GROUP_LINES);
    this.tableLength = this.groupCount * GROUP_INTEGERS;
    // A line is padded to the length of its group's first, which adds less than one group of the longest.
    this.entryCount = lines.length + GROUP_LINES * (this.lengths[this.order[0]] ?? 0);
  }

  /** `terms` has the row of the source that each entry multiplies. */
  write(terms: Int32Array, entries: Float64Array, arrays: PackedArrays): void {
    const { lines } = this;
    const { sources, values } = arrays;
    const [base, rowBytes] = [arrays.source.byteOffset, 8 * arrays.width];
    const places = this.writeTable(arrays.table, arrays.target.byteOffset, rowBytes);
    // Padding multiplies 0 by a row that exists, and a line that pads the last group adds that to one.
    sources.fill(base);
    for (let at = 0; at < lines.length; at++) {
      const place = places[lines[at]];
      places[lines[at]] += GROUP_LINES;
      sources[place] = base + rowBytes * terms[at];
      values[place] = entries[at];
    }
  }

  /** Returns the place of each line's first entry. */
  private writeTable(table: Int32Array, base: number, rowBytes: number): Int32Array {
    const { order, lengths } = this;
    const places = new Int32Array(lengths.length);
    table.fill(base);
    for (let rank = 0, first = 0, next = 0; rank < order.length; rank++) {
      const lane = rank % GROUP_LINES;
      const group = ((rank - lane) / GROUP_LINES) * GROUP_INTEGERS;
      const line = order[rank];
      if (lane === 0) {
        first = next;
        next += GROUP_LINES * lengths[line];
        table[group] = first;
        table[group + 1] = lengths[line];
      }
      table[group + 2 + lane] = base + rowBytes * line;
      places[line] = first + lane;
    }
    return places;
  }
}

function tally(keys: Int32Array, keyCount: number): Int32Array {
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
