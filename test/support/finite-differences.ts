/** The derivative of `valueAt` at `x`, by a central difference. */
export const derivativeAt = (valueAt, x, step = 1e-5) => (valueAt(x + step) - valueAt(x - step)) / (2 * step);

/** The gradient of `valueAt` in the given places of `point`, which is a typed array. */
export const gradientAt = (valueAt, point, step = 1e-5, places = [...point.keys()]) =>
  places.map((place) => derivativeAt((x) => valueAt(point.with(place, x)), point[place], step));

/** The largest difference, as a share of the largest expected value. It is NaN if all of those are 0. */
export function relativeError(actual, expected) {
  if (actual.length !== expected.length) return Infinity;
  const largest = (values) => Math.max(...Array.from(values, Math.abs));
  return largest(Array.from(expected, (value, at) => value - actual[at])) / largest(expected);
}
