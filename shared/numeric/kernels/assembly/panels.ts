// Products with several scores to a row. A panel of up to five pairs of scores stays in registers while a row is read.
import { bytes, plusProduct, twiceAt } from "./lanes";

/** Each target row gains a weighted sum of the source's rows. The weights are a strided matrix. */
export const DENSE = 0;
/** The same, with the weights in compressed sparse rows. */
export const GATHER = 1;
/** The transpose of GATHER: each target row is read, and added to the source's rows. */
export const SCATTER = 2;

const MOST_PAIRS = 5;

// What a product reads. These are set once for each call, and spare the functions below a dozen arguments.
let values: usize = 0;
let offsets: usize = 0;
let indices: usize = 0;
let rowStep: usize = 0;
let termStep: usize = 0;
let terms: i32 = 0;

export function useDense(matrix: usize, rowStride: i32, termStride: i32, termCount: i32): void {
  values = matrix;
  rowStep = bytes(rowStride);
  termStep = bytes(termStride);
  terms = termCount;
}

export function useSparse(rowOffsets: usize, entryIndices: usize, entryValues: usize): void {
  offsets = rowOffsets;
  indices = entryIndices;
  values = entryValues;
}

/** `kind` and `pairs` are constants wherever this is inlined, so no test of them is left in the loops. */
function panel(kind: i32, pairs: i32, target: usize, rows: i32, source: usize, step: usize): void {
  const valueStep = kind === DENSE ? termStep : 8;
  for (let row = 0; row < rows; row++) {
    const own = target + usize(row) * step;
    const first = kind === DENSE ? 0 : load<i32>(offsets + (usize(row) << 2));
    const count = kind === DENSE ? terms : load<i32>(offsets + (usize(row) << 2), 4) - first;
    let value = values + (kind === DENSE ? usize(row) * rowStep : bytes(first));
    let index = indices + (usize(first) << 2);
    let other = source;
    let a = v128.load(own);
    let b = pairs > 1 ? v128.load(own, 16) : a;
    let c = pairs > 2 ? v128.load(own, 32) : a;
    let d = pairs > 3 ? v128.load(own, 48) : a;
    let e = pairs > 4 ? v128.load(own, 64) : a;
    for (const end = value + usize(count) * valueStep; value < end; value += valueStep) {
      const weight = twiceAt(value);
      if (kind !== DENSE) other = source + usize(load<i32>(index)) * step;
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
      else index += 4;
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
export function multiply(kind: i32, target: usize, rows: i32, source: usize, width: i32): void {
  const step = bytes(width);
  for (let lane = 0; lane < width; lane += 2 * MOST_PAIRS) {
    const pairs = (width - lane) >> 1;
    const to = target + bytes(lane);
    const from = source + bytes(lane);
    if (pairs === 1) inline.always(panel(kind, 1, to, rows, from, step));
    else if (pairs === 2) inline.always(panel(kind, 2, to, rows, from, step));
    else if (pairs === 3) inline.always(panel(kind, 3, to, rows, from, step));
    else if (pairs === 4) inline.always(panel(kind, 4, to, rows, from, step));
    else inline.always(panel(kind, MOST_PAIRS, to, rows, from, step));
  }
}
