// A stage's output as plain JSON, and the distance between two of them.

/** JSON with NaN and the infinities spelt out. */
export const jsonText = (value) =>
  JSON.stringify(value, (_, item) => (typeof item === "number" && !Number.isFinite(item) ? String(item) : item));

/** The cells of a frame by column, less the `known` columns other than `id`. A metric counts as a column of one cell. */
export function outputOf(result, known: readonly string[] = []) {
  if (typeof result === "number") return JSON.parse(jsonText({ metric: [result] }));
  const shown = result.select(result.columns.filter((name) => name === "id" || !known.includes(name)));
  const rows = shown.collect();
  return Object.fromEntries(shown.columns.map((name) => [name, asJson(rows.map((row) => row[name]))]));
}

/** `jsonText` calls a function for each value, so it is kept for values that have a null, as a NaN or an infinity gives. */
function asJson(value) {
  const text = JSON.stringify(value);
  return JSON.parse(text.includes("null") ? jsonText(value) : text);
}

const isSparse = (cell) => Array.isArray(cell?.indices);
const isNested = (cell) => typeof cell === "object" && cell !== null;

/** A list, vector or output as its size and its parts by key. A sparse vector leaves out its zeros. */
function partsOf(cell) {
  if (!isSparse(cell)) return { size: Object.keys(cell).length, parts: cell };
  return { size: cell.size, parts: Object.fromEntries(cell.indices.map((index, at) => [index, cell.values[at]])) };
}

/** The usual case, which is much cheaper to tell than a difference is to measure. */
function isIdentical(a, b) {
  if (a === b) return true;
  if (!isNested(a) || !isNested(b)) return false;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, at) => isIdentical(item, b[at]));
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && isIdentical(a[key], b[key]));
}

export interface Difference {
  /** Absolute for numbers up to 1, and relative above. Infinity for values that are not both finite numbers. */
  size: number;
  where: string;
}

/** The largest difference between two outputs. A vector is the same whether it is dense or sparse. */
export function largestDifference(actual, expected, path = ""): Difference {
  if (isIdentical(actual, expected)) return { size: 0, where: "" };
  const differing = (size, a = actual, b = expected) => ({
    size,
    where: `${path}: ${jsonText(a)?.slice(0, 200)}, expected ${jsonText(b)?.slice(0, 200)}`,
  });
  if (typeof actual === "number" && typeof expected === "number") {
    const size = Math.abs(actual - expected) / Math.max(1, Math.abs(expected));
    return differing(Number.isNaN(size) ? Infinity : size);
  }
  if (!isNested(actual) || !isNested(expected)) return differing(Infinity);
  const [left, right] = [partsOf(actual), partsOf(expected)];
  if (left.size !== right.size) {
    return path === ""
      ? differing(Infinity, Object.keys(actual), Object.keys(expected))
      : differing(Infinity, { length: left.size }, { length: right.size });
  }
  const partAt = (cell, { parts }, key) => (key in parts || !isSparse(cell) ? parts[key] : 0);
  let largest = { size: 0, where: "" };
  for (const key of Object.keys({ ...left.parts, ...right.parts })) {
    const [a, b] = [partAt(actual, left, key), partAt(expected, right, key)];
    const difference = largestDifference(a, b, path === "" ? key : `${path}[${key}]`);
    if (difference.size > largest.size) largest = difference;
  }
  return largest;
}
