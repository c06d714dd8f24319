export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

export const norm = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

/** `into = a + factor × b`. `into` may be either of them. */
export function addScaled(into: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
  for (let at = 0; at < into.length; at++) into[at] = a[at] + factor * b[at];
}

export function scale(into: Float64Array, factor: number, vector: Float64Array): void {
  for (let at = 0; at < into.length; at++) into[at] = factor * vector[at];
}
