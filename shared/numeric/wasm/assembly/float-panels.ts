// Matrices of floats that are stored in panels of 8 columns, one panel after another and each row by row. A product then
// reads both of its operands in order. ../../learners/tabular-network/kernels.ts has the contract of each kernel.

const PANEL_ROW_BYTES: usize = 32;

export function plusFloatProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** Works on tiles of 4 rows by 8 columns, whose sums stay in registers. */
export function multiplyPanels(
  into: usize,
  start: usize,
  left: usize,
  right: usize,
  rows: usize,
  inner: usize,
  columns: usize,
): void {
  const panelBytes = inner * PANEL_ROW_BYTES;
  let tile = into;
  for (let panel = right; panel < right + (columns >> 3) * panelBytes; panel += panelBytes) {
    const end = panel + panelBytes;
    for (let row: usize = 0; row < rows; row += 4, tile += 4 * PANEL_ROW_BYTES) {
      const first = start + row * 4;
      let low0 = v128.load32_splat(first);
      let low1 = v128.load32_splat(first, 4);
      let low2 = v128.load32_splat(first, 8);
      let low3 = v128.load32_splat(first, 12);
      let high0 = low0;
      let high1 = low1;
      let high2 = low2;
      let high3 = low3;
      let a = left + (row >> 3) * panelBytes + (row & 4) * 4;
      let b = panel;
      do {
        let low = v128.load(b);
        let high = v128.load(b, 16);
        let factor = v128.load32_splat(a);
        low0 = plusFloatProduct(low0, factor, low);
        high0 = plusFloatProduct(high0, factor, high);
        factor = v128.load32_splat(a, 4);
        low1 = plusFloatProduct(low1, factor, low);
        high1 = plusFloatProduct(high1, factor, high);
        factor = v128.load32_splat(a, 8);
        low2 = plusFloatProduct(low2, factor, low);
        high2 = plusFloatProduct(high2, factor, high);
        factor = v128.load32_splat(a, 12);
        low3 = plusFloatProduct(low3, factor, low);
        high3 = plusFloatProduct(high3, factor, high);
        a += PANEL_ROW_BYTES;
        b += PANEL_ROW_BYTES;
      } while (b < end);
      v128.store(tile, low0);
      v128.store(tile, high0, 16);
      v128.store(tile, low1, 32);
      v128.store(tile, high1, 48);
      v128.store(tile, low2, 64);
      v128.store(tile, high2, 80);
      v128.store(tile, low3, 96);
      v128.store(tile, high3, 112);
    }
  }
}

function transposeFourByFour(into: usize, from: usize): void {
  const row0 = v128.load(from);
  const row1 = v128.load(from, 32);
  const row2 = v128.load(from, 64);
  const row3 = v128.load(from, 96);
  const low01 = v128.shuffle<f32>(row0, row1, 0, 4, 1, 5);
  const low23 = v128.shuffle<f32>(row2, row3, 0, 4, 1, 5);
  const high01 = v128.shuffle<f32>(row0, row1, 2, 6, 3, 7);
  const high23 = v128.shuffle<f32>(row2, row3, 2, 6, 3, 7);
  v128.store(into, v128.shuffle<f64>(low01, low23, 0, 2));
  v128.store(into, v128.shuffle<f64>(low01, low23, 1, 3), 32);
  v128.store(into, v128.shuffle<f64>(high01, high23, 0, 2), 64);
  v128.store(into, v128.shuffle<f64>(high01, high23, 1, 3), 96);
}

export function transposePanels(into: usize, from: usize, rows: usize, columns: usize): void {
  for (let column: usize = 0; column < columns; column += 8) {
    for (let row: usize = 0; row < rows; row += 8) {
      const source = from + (column * rows + row * 8) * 4;
      const target = into + (row * columns + column * 8) * 4;
      transposeFourByFour(target, source);
      transposeFourByFour(target + 16, source + 128);
      transposeFourByFour(target + 128, source + 16);
      transposeFourByFour(target + 144, source + 144);
    }
  }
}

export function sumPanelRows(into: usize, from: usize, rows: usize, columns: usize): void {
  let at = from;
  for (let column: usize = 0; column < columns; column += 8) {
    let low = f32x4.splat(0);
    let high = low;
    for (const end = at + rows * PANEL_ROW_BYTES; at < end; at += PANEL_ROW_BYTES) {
      low = f32x4.add(low, v128.load(at));
      high = f32x4.add(high, v128.load(at, 16));
    }
    v128.store(into + column * 4, low);
    v128.store(into + column * 4, high, 16);
  }
}

export function scaleIntoPanels(into: usize, from: usize, scales: usize, rows: usize, columns: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    const scale = v128.load32_splat(scales + row * 4);
    for (let column: usize = 0; column < columns; column += 8) {
      const source = from + (row * columns + column) * 4;
      const target = into + (column * rows + row * 8) * 4;
      v128.store(target, f32x4.mul(scale, v128.load(source)));
      v128.store(target, f32x4.mul(scale, v128.load(source, 16)), 16);
    }
  }
}

export function totalOfLanes(lanes: v128): f32 {
  const low = f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  return low + (f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3));
}

export function unscaleFromPanels(
  into: usize,
  scaleGradient: usize,
  panels: usize,
  unscaled: usize,
  scales: usize,
  rows: usize,
  columns: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    const scale = v128.load32_splat(scales + row * 4);
    let sumLow = f32x4.splat(0);
    let sumHigh = sumLow;
    for (let column: usize = 0; column < columns; column += 8) {
      const offset = (row * columns + column) * 4;
      const gradientLow = v128.load(panels + (column * rows + row * 8) * 4);
      const gradientHigh = v128.load(panels + (column * rows + row * 8) * 4, 16);
      sumLow = plusFloatProduct(sumLow, gradientLow, v128.load(unscaled + offset));
      sumHigh = plusFloatProduct(sumHigh, gradientHigh, v128.load(unscaled + offset, 16));
      v128.store(into + offset, f32x4.mul(scale, gradientLow));
      v128.store(into + offset, f32x4.mul(scale, gradientHigh), 16);
    }
    store<f32>(scaleGradient + row * 4, totalOfLanes(f32x4.add(sumLow, sumHigh)));
  }
}
