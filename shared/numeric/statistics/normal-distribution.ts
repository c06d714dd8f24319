// The standard normal distribution.

export const normalDensity = (x: number): number => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

/** Nearer to 0 than this the series is the quicker, and beyond it the continued fraction. */
const TAIL = 2.5;
/** How many terms of the continued fraction are evaluated. */
const FRACTION_DEPTH = 70;

/** The probability of a value below `x`. Far out on the left, it keeps its relative precision. */
export function normalCdf(x: number): number {
  if (Math.abs(x) < TAIL) {
    let sum = 0;
    for (let term = x, odd = 3; sum + term !== sum; term *= (x * x) / odd, odd += 2) sum += term;
    return 0.5 + sum * normalDensity(x);
  }
  let fraction = Math.abs(x);
  for (let depth = FRACTION_DEPTH; depth > 0; depth--) fraction = Math.abs(x) + depth / fraction;
  const tail = normalDensity(x) / fraction;
  return x < 0 ? tail : 1 - tail;
}

/** The inverse of `normalCdf`, for a probability above 0 and below 1. */
export function normalQuantile(probability: number): number {
  if (probability > 0.5) return -normalQuantile(1 - probability);
  // Abramowitz and Stegun's 26.2.22 is within 0.003, and each of Halley's steps triples the digits.
  const t = Math.sqrt(-2 * Math.log(probability));
  let x = (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)) - t;
  for (let step = 0; step < 2; step++) {
    const error = (normalCdf(x) - probability) / normalDensity(x);
    x -= error / (1 + (x * error) / 2);
  }
  return x;
}
