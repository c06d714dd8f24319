// Stores doubles in the fewest bytes that give each of them back exactly.

export type NarrowArray = Int8Array | Int16Array | Int32Array | Float32Array | Float64Array;

export interface Narrowed {
  readonly values: NarrowArray;
  /** Where integers stand for decimals, their digits after the point: with 2, 1250 stands for 12.5. */
  readonly decimals?: number;
}

const MAX_DECIMALS = 9;
const INTEGER_TYPES = [Int8Array, Int16Array, Int32Array];

/** An integer type has no -0 and no NaN, so its two lowest values stand for them. */
function codesOf({ BYTES_PER_ELEMENT }: { readonly BYTES_PER_ELEMENT: number }) {
  const minusZero = -(2 ** (8 * BYTES_PER_ELEMENT - 1));
  return { minusZero, notANumber: minusZero + 1, largest: -minusZero - 2 };
}

/** Most numbers were read from text with a few decimals, and dividing by a power of ten rounds just as reading did. */
function fewestDecimals(values: Float64Array): { decimals: number; scale: number; largest: number } {
  let decimals = 0;
  let scale = 1;
  let largest = 0;
  for (let at = 0; at < values.length && decimals <= MAX_DECIMALS; at++) {
    const value = values[at];
    if (Number.isNaN(value)) continue;
    // A number that is exact with some decimals is exact with more, so the earlier ones need no second look.
    while (Math.round(value * scale) / scale !== value && ++decimals <= MAX_DECIMALS) scale *= 10;
    largest = Math.max(largest, Math.abs(value));
  }
  return { decimals, scale, largest };
}

function scaledBy(values: Float64Array, scale: number, minusZero: number, notANumber: number): Float64Array {
  const scaled = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    scaled[at] = Number.isNaN(value) ? notANumber : Object.is(value, -0) ? minusZero : Math.round(value * scale);
  }
  return scaled;
}

function asDecimals(values: Float64Array): Narrowed | undefined {
  const { decimals, scale, largest } = fewestDecimals(values);
  const Type = INTEGER_TYPES.find((type) => Math.round(largest * scale) <= codesOf(type).largest);
  if (!Type || decimals > MAX_DECIMALS) return undefined;
  const { minusZero, notANumber } = codesOf(Type);
  return { values: new Type(scaledBy(values, scale, minusZero, notANumber)), decimals };
}

export function narrow(values: Float64Array): Narrowed {
  const fitsSingles = () => values.every((value) => Math.fround(value) === value || Number.isNaN(value));
  return asDecimals(values) ?? { values: fitsSingles() ? new Float32Array(values) : values };
}

export function widen({ values, decimals }: Narrowed): Float64Array {
  if (values instanceof Float64Array) return values;
  const wide = new Float64Array(values);
  if (decimals === undefined) return wide;
  const { minusZero, notANumber } = codesOf(values);
  const scale = 10 ** decimals;
  for (let at = 0; at < wide.length; at++) {
    const value = wide[at];
    wide[at] = value > notANumber ? value / scale : value === minusZero ? -0 : Number.NaN;
  }
  return wide;
}

/** Stores indices, none of them below -1, in the narrowest integer type that holds them. */
export function narrowIndices(indices: Int32Array): Int8Array | Int16Array | Int32Array {
  let largest = 0;
  for (let at = 0; at < indices.length; at++) largest = Math.max(largest, indices[at]);
  return largest < 2 ** 7 ? new Int8Array(indices) : largest < 2 ** 15 ? new Int16Array(indices) : indices;
}

export const widenIndices = (indices: Int8Array | Int16Array | Int32Array): Int32Array =>
  indices instanceof Int32Array ? indices : new Int32Array(indices);
