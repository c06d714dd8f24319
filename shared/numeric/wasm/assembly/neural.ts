// The loops of our own neural network, on four floats at once. ../../learners/neural-network/kernels.ts has the
// contract of each.

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** Works on tiles of 4 rows by 8 columns, whose sums stay in registers. */
export function multiplyFloats(
  into: usize,
  start: usize,
  left: usize,
  rowStride: usize,
  innerStride: usize,
  right: usize,
  rows: usize,
  inner: usize,
  columns: usize,
): void {
  const lineBytes = columns * 4;
  const rowBytes = rowStride * 4;
  const innerBytes = innerStride * 4;
  for (let row: usize = 0; row < rows; row += 4) {
    for (let column: usize = 0; column < lineBytes; column += 32) {
      let low0 = v128.load(start + column);
      let high0 = v128.load(start + column, 16);
      let low1 = low0;
      let high1 = high0;
      let low2 = low0;
      let high2 = high0;
      let low3 = low0;
      let high3 = high0;
      let a = left + row * rowBytes;
      const end = right + column + inner * lineBytes;
      for (let b = right + column; b < end; b += lineBytes) {
        const low = v128.load(b);
        const high = v128.load(b, 16);
        let factor = v128.load32_splat(a);
        low0 = plusProduct(low0, factor, low);
        high0 = plusProduct(high0, factor, high);
        factor = v128.load32_splat(a + rowBytes);
        low1 = plusProduct(low1, factor, low);
        high1 = plusProduct(high1, factor, high);
        factor = v128.load32_splat(a + 2 * rowBytes);
        low2 = plusProduct(low2, factor, low);
        high2 = plusProduct(high2, factor, high);
        factor = v128.load32_splat(a + 3 * rowBytes);
        low3 = plusProduct(low3, factor, low);
        high3 = plusProduct(high3, factor, high);
        a += innerBytes;
      }
      const tile = into + row * lineBytes + column;
      v128.store(tile, low0);
      v128.store(tile, high0, 16);
      v128.store(tile + lineBytes, low1);
      v128.store(tile + lineBytes, high1, 16);
      v128.store(tile + 2 * lineBytes, low2);
      v128.store(tile + 2 * lineBytes, high2, 16);
      v128.store(tile + 3 * lineBytes, low3);
      v128.store(tile + 3 * lineBytes, high3, 16);
    }
  }
}

export function transposeFloats(into: usize, from: usize, rows: usize, columns: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    for (let column: usize = 0; column < columns; column++) {
      store<f32>(into + (column * rows + row) * 4, load<f32>(from + (row * columns + column) * 4));
    }
  }
}

export function sumFloatRows(into: usize, from: usize, rows: usize, columns: usize): void {
  for (let column: usize = 0; column < columns * 4; column += 16) {
    let sum = f32x4.splat(0);
    for (let row: usize = 0; row < rows; row++) sum = f32x4.add(sum, v128.load(from + row * columns * 4 + column));
    v128.store(into + column, sum);
  }
}

/** x (1 + x / √(x² + 2)) / 2: shaped like GELU, but made of operations that round alike on every processor. */
export function activate(values: usize, derivatives: usize, count: usize): void {
  const half = f32x4.splat(0.5);
  const one = f32x4.splat(1);
  const two = f32x4.splat(2);
  for (let at: usize = 0; at < count * 4; at += 16) {
    const x = v128.load(values + at);
    const inverse = f32x4.div(one, f32x4.sqrt(plusProduct(two, x, x)));
    const sine = f32x4.mul(x, inverse);
    const gate = plusProduct(half, half, sine);
    v128.store(values + at, f32x4.mul(x, gate));
    v128.store(derivatives + at, plusProduct(gate, sine, f32x4.mul(inverse, inverse)));
  }
}

export function scaleFloats(values: usize, factors: usize, count: usize): void {
  for (let at: usize = 0; at < count * 4; at += 16) {
    v128.store(values + at, f32x4.mul(v128.load(values + at), v128.load(factors + at)));
  }
}

export function stepAdam(
  weights: usize,
  gradient: usize,
  firstMoments: usize,
  secondMoments: usize,
  averages: usize,
  count: usize,
  firstRate: f32,
  secondRate: f32,
  stepSize: f32,
  decay: f32,
  averagingRate: f32,
): void {
  // Keeps the root above 0, and the numbers of an idle weight from becoming subnormal, which is slow on some processors.
  const floor = f32x4.splat(1e-14);
  const firstRates = f32x4.splat(firstRate);
  const secondRates = f32x4.splat(secondRate);
  const steps = f32x4.splat(-stepSize);
  const kept = f32x4.splat(1 - decay);
  const averagingRates = f32x4.splat(averagingRate);
  for (let at: usize = 0; at < count * 4; at += 16) {
    const ownGradient = v128.load(gradient + at);
    let first = v128.load(firstMoments + at);
    first = f32x4.sub(f32x4.add(plusProduct(first, firstRates, f32x4.sub(ownGradient, first)), floor), floor);
    let second = v128.load(secondMoments + at);
    second = plusProduct(second, secondRates, f32x4.sub(plusProduct(floor, ownGradient, ownGradient), second));
    const weight = plusProduct(f32x4.mul(v128.load(weights + at), kept), steps, f32x4.div(first, f32x4.sqrt(second)));
    const average = v128.load(averages + at);
    v128.store(firstMoments + at, first);
    v128.store(secondMoments + at, second);
    v128.store(weights + at, weight);
    v128.store(averages + at, plusProduct(average, averagingRates, f32x4.sub(weight, average)));
  }
}
