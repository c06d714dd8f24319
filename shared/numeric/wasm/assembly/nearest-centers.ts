// Finds rows' nearest centers in single precision, with a bound on the error, and keeps only the answers that it cannot change.
import { addTo, bytes, integerAt, pairAt, plusProduct, twiceAt } from "./lanes";

/** Rows are measured eight at a time. A tile holds them slot by slot, and so does the table of products center by center. */
const TILE_ROWS: i32 = 8;
const TILE_STEP: usize = 32;
const PREFETCHED_ROWS: i32 = 10;
const TILE_PLACES = memory.data(4 * 8);
const TILE_NORMS = memory.data(4 * 8, 16);
const TILE_BEST = memory.data(4 * 8, 16);
const TILE_SECOND = memory.data(4 * 8, 16);
/** Keeps the compiler from dropping loads whose values do not matter. */
const UNUSED = memory.data(4);
/** Beyond these, squares overflow or lose their digits. */
const MAX_NORM: f64 = 1e37;
const MIN_ERROR: f64 = 1e-30;
/** A row is measured again unless its bounds are this far apart, so that rounding in them decides nothing. */
export const BOUND_SLACK: f64 = 1.000000001;

// Set once for each call of `useCenters`. The centers are padded to a multiple of 4.
let origin: usize = 0;
let centers: usize = 0;
let norms: usize = 0;
let tile: usize = 0;
let products: usize = 0;
let size: i32 = 0;
let numGroups: i32 = 0;
let largestNorm: f64 = 0;
/** Spreads the reading of the next rows over the work on a tile. Worked out beside that loop, V8 would divide inside it. */
let prefetchStep: usize = 0;
/** Where the list of the rows that it could not settle ends. */
let unclearEnd: usize = 0;

export function useCenters(
  originAt: usize,
  centersAt: usize,
  normsAt: usize,
  scratch: usize,
  numSlots: i32,
  numCenters: i32,
  largest: f64,
): void {
  origin = originAt;
  centers = centersAt;
  norms = normsAt;
  size = numSlots;
  numGroups = (numCenters + 3) / 4;
  largestNorm = largest;
  prefetchStep = (PREFETCHED_ROWS * 8) / numGroups;
  tile = scratch;
  products = scratch + usize(size + 1) * TILE_STEP;
}

function twoFloats(point: usize, from: v128): v128 {
  return f32x4.demote_f64x2_zero(f64x2.sub(pairAt(point), from));
}

function plusTimes(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** Puts four points, less the origin, in the tile from place `first` on. After an odd number of slots it writes one that nothing reads. */
function loadFourPoints(points: usize, first: i32): void {
  const pointBytes = bytes(size);
  const a = points + integerAt(TILE_PLACES, first) * pointBytes;
  const b = points + integerAt(TILE_PLACES, first + 1) * pointBytes;
  const c = points + integerAt(TILE_PLACES, first + 2) * pointBytes;
  const d = points + integerAt(TILE_PLACES, first + 3) * pointBytes;
  const start = tile + first * 4;
  for (let at: usize = 0, to = start, originAt = origin; at < pointBytes; at += 16, to += 2 * TILE_STEP) {
    const from = pairAt(originAt + at);
    const low = v128.shuffle<f32>(twoFloats(a + at, from), twoFloats(b + at, from), 0, 4, 1, 5);
    const high = v128.shuffle<f32>(twoFloats(c + at, from), twoFloats(d + at, from), 0, 4, 1, 5);
    v128.store(to, v128.shuffle<f64>(low, high, 0, 2));
    v128.store(to, v128.shuffle<f64>(low, high, 1, 3), TILE_STEP);
  }
}

function setTileNorms(): void {
  let low = f32x4.splat(0);
  let high = low;
  for (let at = tile, end = tile + size * TILE_STEP; at < end; at += TILE_STEP) {
    const first = v128.load(at);
    const second = v128.load(at, 16);
    low = plusTimes(low, first, first);
    high = plusTimes(high, second, second);
  }
  v128.store(TILE_NORMS, low);
  v128.store(TILE_NORMS, high, 16);
}

/**
 * For each center and each row of the tile: |center|² - 2 center · row. Four centers at a time just fill the registers.
 * Meanwhile it reads a little of the rows from `ahead` on, as WebAssembly has no other way to prefetch them.
 */
function multiplyTile(ahead: usize): void {
  const aheadStep = prefetchStep;
  let next = ahead;
  let prefetched: i32 = 0;
  let center = centers;
  for (let group: usize = 0; group < usize(numGroups); group++) {
    let a = v128.load32_splat(norms + group * 16);
    let b = v128.load32_splat(norms + group * 16, 4);
    let c = v128.load32_splat(norms + group * 16, 8);
    let d = v128.load32_splat(norms + group * 16, 12);
    let e = a;
    let f = b;
    let g = c;
    let h = d;
    for (let at = tile, end = tile + size * TILE_STEP; at < end; at += TILE_STEP, center += 16, next += aheadStep) {
      prefetched |= load<u8>(next);
      const low = v128.load(at);
      const high = v128.load(at, 16);
      let coordinate = v128.load32_splat(center);
      a = plusTimes(a, low, coordinate);
      e = plusTimes(e, high, coordinate);
      coordinate = v128.load32_splat(center, 4);
      b = plusTimes(b, low, coordinate);
      f = plusTimes(f, high, coordinate);
      coordinate = v128.load32_splat(center, 8);
      c = plusTimes(c, low, coordinate);
      g = plusTimes(g, high, coordinate);
      coordinate = v128.load32_splat(center, 12);
      d = plusTimes(d, low, coordinate);
      h = plusTimes(h, high, coordinate);
    }
    const to = products + group * 4 * TILE_STEP;
    v128.store(to, a);
    v128.store(to, e, 16);
    v128.store(to, b, 32);
    v128.store(to, f, 48);
    v128.store(to, c, 64);
    v128.store(to, g, 80);
    v128.store(to, d, 96);
    v128.store(to, h, 112);
  }
  store<i32>(UNUSED, prefetched);
}

/** A distance carries its center's number in these bits, so one minimum finds both. */
function numberBits(): i32 {
  return (1 << (32 - clz(4 * numGroups - 1))) - 1;
}

/** The two smallest squared distances of the four rows at this offset in the tile. */
function rankCenters(offset: usize): void {
  // It also drops the sign: a distance that rounding made negative is within the error of its size.
  const valueMask = i32x4.splat(i32.MAX_VALUE & ~numberBits());
  const norm = v128.load(TILE_NORMS + offset);
  const one = i32x4.splat(1);
  let best = i32x4.splat(i32.MAX_VALUE);
  let second = best;
  let number = i32x4.splat(0);
  for (let at = products + offset, end = products + 4 * numGroups * TILE_STEP; at < end; at += TILE_STEP) {
    const keys = v128.or(v128.and(f32x4.add(v128.load(at), norm), valueMask), number);
    second = i32x4.min_s(second, i32x4.max_s(best, keys));
    best = i32x4.min_s(best, keys);
    number = i32x4.add(number, one);
  }
  v128.store(TILE_BEST + offset, best);
  v128.store(TILE_SECOND + offset, second);
}

/** Judges the first `count` rows of the tile. */
function judgeTile(count: i32, clusterOf: usize, upper: usize, lower: usize): void {
  const numberMask = numberBits();
  const relativeError = f64(size + 8 + 2 * (numberMask + 1)) * f32.EPSILON;
  for (let place = 0; place < count; place++) {
    const bothNorms = f64(load<f32>(TILE_NORMS + place * 4)) + largestNorm;
    const error = bothNorms * relativeError + MIN_ERROR;
    const atMost = f64(load<f32>(TILE_BEST + place * 4)) + error;
    const atLeast = f64(load<f32>(TILE_SECOND + place * 4)) - error;
    const row = integerAt(TILE_PLACES, place);
    if (!(bothNorms < MAX_NORM && atMost < atLeast)) {
      store<i32>(unclearEnd, row);
      unclearEnd += 4;
      continue;
    }
    const bounds = f64x2.sqrt(f64x2(atMost, atLeast));
    store<i32>(clusterOf + row * 4, integerAt(TILE_BEST, place) & numberMask);
    v128.store64_lane(upper + bytes(row), bounds, 0);
    v128.store64_lane(lower + bytes(row), bounds, 1);
  }
}

export function assignClearRows(
  points: usize,
  count: i32,
  clusterOf: usize,
  upper: usize,
  lower: usize,
  slacks: usize,
  openRows: usize,
): i32 {
  unclearEnd = openRows;
  let numOpen = 0;
  for (let row = 0; row < count; row++) {
    store<i32>(openRows + numOpen * 4, row);
    const slack = slacks + integerAt(clusterOf, row) * 16;
    const atMost = load<f64>(upper + bytes(row)) + load<f64>(slack);
    const atLeast = load<f64>(lower + bytes(row)) - load<f64>(slack, 8);
    store<f64>(upper + bytes(row), atMost);
    store<f64>(lower + bytes(row), atLeast);
    numOpen += i32(!(atMost * BOUND_SLACK < atLeast));
  }
  for (let first = 0; first < numOpen; first += TILE_ROWS) {
    const inTile = min(TILE_ROWS, numOpen - first);
    // The last row fills the places that are left.
    for (let place = 0; place < TILE_ROWS; place++) {
      store<i32>(TILE_PLACES + place * 4, integerAt(openRows, first + min(place, inTile - 1)));
    }
    loadFourPoints(points, 0);
    loadFourPoints(points, 4);
    setTileNorms();
    multiplyTile(points + bytes(integerAt(TILE_PLACES, inTile - 1) + 1) * size);
    rankCenters(0);
    rankCenters(16);
    judgeTile(inTile, clusterOf, upper, lower);
  }
  return i32(unclearEnd - openRows) / 4;
}

export function addToClusters(
  points: usize,
  numSlots: i32,
  count: i32,
  clusterOf: usize,
  weights: usize,
  sums: usize,
): void {
  const pointBytes = bytes(numSlots);
  const sumBytes = bytes((numSlots + 3) & ~1);
  for (let row = 0, point = points; row < count; row++, point += pointBytes) {
    const weight = twiceAt(weights + bytes(row));
    const own = sums + integerAt(clusterOf, row) * sumBytes;
    addTo(own, f64x2.extract_lane(weight, 0));
    for (let at: usize = 0; at < pointBytes; at += 16) {
      v128.store(own + at, plusProduct(v128.load(own + at, 16), weight, pairAt(point + at)), 16);
    }
  }
}
