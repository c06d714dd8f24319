// Products with several scores to a row. A panel of up to five pairs of scores stays in registers while a line is read.
import { bytes, integerAt, plusProduct, twiceAt } from "./lanes";

// Each line of a matrix adds a weighted sum of the source's rows to one row of the target. The matrix is one of these.
export const DENSE = 0;
export const SPARSE = 1;
export const PACKED = 2;
/** The transpose of SPARSE: each line reads its row of the target, and adds it to the source's rows. */
export const SCATTER = 3;

/** An entry in a packed matrix's table: four lines of equal length. */
@unmanaged
export class Group {
  firstEntry: i32;
  lineLength: i32;
  /** The addresses that the lines' sums are added to. */
  target0: usize;
  target1: usize;
  target2: usize;
  target3: usize;
}

const MAX_PAIRS = 5;

// The matrix. These are set once for each product, and spare the functions below a dozen arguments.
let values: usize = 0;
let lines: usize = 0;
let indices: usize = 0;
let lineStep: usize = 0;
let termStep: usize = 0;
let terms: i32 = 0;

export function useDense(matrix: usize, lineStride: i32, termStride: i32, termCount: i32): void {
  values = matrix;
  lineStep = bytes(lineStride);
  termStep = bytes(termStride);
  terms = termCount;
}

export function useSparse(lineTable: usize, entryIndices: usize, entryValues: usize): void {
  lines = lineTable;
  indices = entryIndices;
  values = entryValues;
}

/** `kind` and `pairs` are constants wherever this is inlined, so no test of them is left in the loops. */
function panel(kind: i32, pairs: i32, target: usize, lineCount: i32, source: usize, step: usize): void {
  const valueStep = kind === DENSE ? termStep : kind === PACKED ? 32 : 8;
  for (let line = 0; line < lineCount; line++) {
    let own = target + usize(line) * step;
    let first = 0;
    let count = terms;
    if (kind === PACKED) {
      const at = lines + usize(line >> 2) * offsetof<Group>();
      const group = changetype<Group>(at);
      own = target + load<usize>(at + (usize(line & 3) << 2), offsetof<Group>("target0"));
      first = group.firstEntry + (line & 3);
      count = group.lineLength;
    } else if (kind !== DENSE) {
      first = integerAt(lines, line);
      count = integerAt(lines, line + 1) - first;
    }
    let value = values + (kind === DENSE ? usize(line) * lineStep : bytes(first));
    let index = indices + (usize(first) << 2);
    let other = source;
    let a = v128.load(own);
    let b = pairs > 1 ? v128.load(own, 16) : a;
    let c = pairs > 2 ? v128.load(own, 32) : a;
    let d = pairs > 3 ? v128.load(own, 48) : a;
    let e = pairs > 4 ? v128.load(own, 64) : a;
    for (const end = value + usize(count) * valueStep; value < end; value += valueStep) {
      const weight = twiceAt(value);
      if (kind !== DENSE) other = source + load<usize>(index) * (kind === PACKED ? 1 : step);
      if (kind === SCATTER) {
        v128.store(other, plusProduct(v128.load(other), weight, a));
        if (pairs > 1) v128.store(other, plusProduct(v128.load(other, 16), weight, b), 16);
        if (pairs > 2) v128.store(other, plusProduct(v128.load(other, 32), weight, c), 32);
        if (pairs > 3) v128.store(other, plusProduct(v128.load(other, 48), weight, d), 48);
        if (pairs > 4) v128.store(other, plusProduct(v128.load(other, 64), weight, e), 64);
      } else {
        a = plusProduct(a, weight, v128.load(other));
        if (pairs > 1) b = plusProduct(b, weight, v128.load(other, 16));
        if (pairs > 2) c = plusProduct(c, weight, v128.load(other, 32));
        if (pairs > 3) d = plusProduct(d, weight, v128.load(other, 48));
        if (pairs > 4) e = plusProduct(e, weight, v128.load(other, 64));
      }
      if (kind === DENSE) other += step;
      else index += valueStep >> 1;
    }
    if (kind === SCATTER) continue;
    v128.store(own, a);
    if (pairs > 1) v128.store(own, b, 16);
    if (pairs > 2) v128.store(own, c, 32);
    if (pairs > 3) v128.store(own, d, 48);
    if (pairs > 4) v128.store(own, e, 64);
  }
}

/** Inline it, with a constant `kind`. The rows of `target` and `source` hold `width` doubles, an even number. */
export function multiply(kind: i32, target: usize, lineCount: i32, source: usize, width: i32): void {
  const step = bytes(width);
  for (let lane = 0; lane < width; lane += 2 * MAX_PAIRS) {
    const pairs = (width - lane) >> 1;
    const to = target + bytes(lane);
    const from = source + bytes(lane);
    // With `else`, the optimiser would merge two of these into one loop that tests `pairs`.
    if (pairs === 1) inline.always(panel(kind, 1, to, lineCount, from, step));
    if (pairs === 2) inline.always(panel(kind, 2, to, lineCount, from, step));
    if (pairs === 3) inline.always(panel(kind, 3, to, lineCount, from, step));
    if (pairs === 4) inline.always(panel(kind, 4, to, lineCount, from, step));
    if (pairs >= MAX_PAIRS) inline.always(panel(kind, MAX_PAIRS, to, lineCount, from, step));
  }
}
