// Upper tail probabilities, by the regularised incomplete gamma and beta functions.
const PRECISION = 1e-15;
const MAX_TERMS = 100_000;

/** Stirling's series, after the recurrence has moved `x` to where that is exact to the last digits. */
export function logGamma(x: number): number {
  let product = 1;
  let z = x;
  for (; z < 15; z++) product *= z;
  const inverseSquare = 1 / (z * z);
  const series = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188].reduceRight(
    (sum, term) => term + sum * inverseSquare,
  );
  return (z - 0.5) * Math.log(z) - z + 0.5 * Math.log(2 * Math.PI) + series / z - Math.log(product);
}

/** b(0) + a(1) / (b(1) + a(2) / (b(2) + …)), by Lentz's method. */
function continuedFraction(a: (n: number) => number, b: (n: number) => number): number {
  const nonZero = (value: number) => value || 1e-300;
  let value = nonZero(b(0));
  for (let n = 1, upper = value, lower = 0; n < MAX_TERMS; n++) {
    upper = nonZero(b(n) + a(n) / upper);
    lower = 1 / nonZero(b(n) + a(n) * lower);
    value *= upper * lower;
    if (Math.abs(upper * lower - 1) < PRECISION) break;
  }
  return value;
}

function incompleteBeta(x: number, a: number, b: number): number {
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(1 - x, b, a);
  const scale = Math.exp(a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b)) / a;
  const numerator = (n: number) => {
    const m = Math.floor(n / 2);
    return (x * (n % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + n - 1) * (a + n));
  };
  return scale / continuedFraction(numerator, () => 1);
}

export function chiSquaredTail(statistic: number, freedom: number): number {
  const [a, x] = [freedom / 2, statistic / 2];
  const scale = Math.exp(a * Math.log(x) - x - logGamma(a));
  if (x >= a + 1)
    return (
      scale /
      continuedFraction(
        (n) => n * (a - n),
        (n) => 2 * n + 1 - a + x,
      )
    );
  let sum = 0;
  for (let n = 0, term = 1 / a; term > sum * PRECISION; term *= x / (a + ++n)) sum += term;
  return 1 - scale * sum;
}

export function fTail(statistic: number, numeratorFreedom: number, denominatorFreedom: number): number {
  if (Number.isNaN(statistic)) return Number.NaN;
  const x = denominatorFreedom / (denominatorFreedom + numeratorFreedom * statistic);
  return incompleteBeta(x, denominatorFreedom / 2, numeratorFreedom / 2);
}
