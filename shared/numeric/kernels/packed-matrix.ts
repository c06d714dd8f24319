// A sparse matrix laid out for `addPackedProduct`. Its lines are sorted by length and taken four at a time, with their
// entries interleaved, so that the kernel sums four lines at once and the processor can foresee where each loop ends.

const GROUP_LINES = 4;
/** A group's first entry, the length of its lines, and where in the target each line's sum goes. */
const GROUP_INTEGERS = 2 + GROUP_LINES;

export class PackedMatrix {
  readonly groupCount: number;
  /** The lengths of the arrays that `write` fills. */
  readonly tableLength: number;
  readonly entryCount: number;
  private readonly lengths: Int32Array;
  /** The lines that have any entry, shortest first. */
  private readonly order: Int32Array;

  /** `lines` has each entry's line, from 0 to `lineCount` - 1. */
  constructor(
    private readonly lines: Int32Array,
    lineCount: number,
  ) {
    this.lengths = tally(lines, lineCount);
    this.order = byLength(this.lengths);
    this.groupCount = Math.ceil(this.order.length / GROUP_LINES);
    this.tableLength = this.groupCount * GROUP_INTEGERS;
    this.entryCount = 0;
    for (let group = 0; group < this.groupCount; group++) this.entryCount += GROUP_LINES * this.lengthOf(group);
  }

  private lengthOf(group: number): number {
    return this.lengths[this.order[Math.min((group + 1) * GROUP_LINES, this.order.length) - 1]];
  }

  /** `terms` has the row of the source that each entry multiplies. The arrays of `into` must hold zeros. */
  write(
    terms: Int32Array,
    values: Float64Array,
    width: number,
    into: { table: Int32Array; offsets: Int32Array; values: Float64Array },
  ): void {
    const places = this.writeTable(into.table, 8 * width);
    const { lines } = this;
    for (let at = 0; at < lines.length; at++) {
      const place = places[lines[at]];
      places[lines[at]] += GROUP_LINES;
      into.offsets[place] = 8 * width * terms[at];
      into.values[place] = values[at];
    }
  }

  /** Returns the place of each line's first entry. */
  private writeTable(table: Int32Array, rowBytes: number): Int32Array {
    const { order } = this;
    const places = new Int32Array(this.lengths.length);
    for (let group = 0, first = 0; group < this.groupCount; group++) {
      const length = this.lengthOf(group);
      table[group * GROUP_INTEGERS] = first;
      table[group * GROUP_INTEGERS + 1] = length;
      for (let lane = 0; lane < GROUP_LINES && group * GROUP_LINES + lane < order.length; lane++) {
        const line = order[group * GROUP_LINES + lane];
        table[group * GROUP_INTEGERS + 2 + lane] = line * rowBytes;
        places[line] = first + lane;
      }
      first += GROUP_LINES * length;
    }
    return places;
  }
}

function tally(keys: Int32Array, keyCount: number): Int32Array {
  const counts = new Int32Array(keyCount);
  for (let at = 0; at < keys.length; at++) counts[keys[at]]++;
  return counts;
}

/** A counting sort. */
function byLength(lengths: Int32Array): Int32Array {
  let longest = 0;
  for (let line = 0; line < lengths.length; line++) longest = Math.max(longest, lengths[line]);
  const ends = tally(lengths, longest + 1).fill(0, 0, 1);
  for (let length = 1; length <= longest; length++) ends[length] += ends[length - 1];
  const order = new Int32Array(ends[longest]);
  for (let line = lengths.length - 1; line >= 0; line--) if (lengths[line] > 0) order[--ends[lengths[line]]] = line;
  return order;
}
