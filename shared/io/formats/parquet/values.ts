// Turns the physical values of a Parquet column into those that its type means.
import type { DecodedArray, ParquetParsers, SchemaElement } from "hyparquet";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { isoText } from "../../typing/dates.ts";
import { bytesText, decimalValue, intervalText, timeOfDayText, timestampText } from "../binary-values.ts";

export type ColumnDecoder = Parameters<typeof convert>[1];

export const PARSERS: ParquetParsers = {
  ...DEFAULT_PARSERS,
  timestampFromMilliseconds: (count) => timestampText(count, 3),
  timestampFromMicroseconds: (count) => timestampText(count, 6),
  timestampFromNanoseconds: (count) => timestampText(count, 9),
  dateFromDays: (days) => isoText(days * 86_400),
};

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 } as const;

/** A decimal type's number of digits after the point. Undefined for other types. */
function scaleOf({ converted_type, logical_type, scale = 0 }: SchemaElement): number | undefined {
  if (logical_type?.type === "DECIMAL") return logical_type.scale;
  return converted_type === "DECIMAL" ? scale : undefined;
}

export const isDecimal = (element: SchemaElement): boolean => scaleOf(element) !== undefined;

export const isInteger = (element: SchemaElement): boolean =>
  (element.type === "INT32" || element.type === "INT64") && !isDecimal(element);

export const isUnsigned32 = ({ type, converted_type, logical_type }: SchemaElement): boolean =>
  type === "INT32" && (converted_type === "UINT_32" || (logical_type?.type === "INTEGER" && !logical_type.isSigned));

/** Reads an integer in big-endian two's complement. */
const bigIntOf = (bytes: Uint8Array) =>
  BigInt.asIntN(bytes.length * 8, BigInt(`0x0${Buffer.from(bytes).toString("hex")}`));

function intervalOf(bytes: Uint8Array): string {
  const [months, days, milliseconds] = [0, 4, 8].map((at) => Buffer.from(bytes).readUInt32LE(at));
  return intervalText(months, days, milliseconds / 1000);
}

export function timeDigits({ converted_type, logical_type }: SchemaElement): number | undefined {
  if (logical_type?.type === "TIME") return DIGITS[logical_type.unit];
  return converted_type === "TIME_MILLIS"
    ? DIGITS.MILLIS
    : converted_type === "TIME_MICROS"
      ? DIGITS.MICROS
      : undefined;
}

function isRawBytes({ element: { type, converted_type, logical_type }, schemaPath }: ColumnDecoder): boolean {
  const inVariant = schemaPath.some(({ element }) => element.logical_type?.type === "VARIANT");
  return (
    converted_type === "BSON" ||
    (type?.endsWith("BYTE_ARRAY") === true && !converted_type && !logical_type && !inVariant)
  );
}

/** The library's conversion, but for the types in which it would lose digits, keep the writer's unit or give up. */
export function converterFor(decoder: ColumnDecoder): (stored: DecodedArray) => DecodedArray {
  const { element } = decoder;
  const each =
    <Stored>(read: (stored: Stored) => unknown) =>
    (stored: DecodedArray) =>
      Array.from(stored as ArrayLike<Stored>, read);
  const [scale, digits] = [scaleOf(element), timeDigits(element)];
  if (scale !== undefined) {
    return each((stored: Uint8Array | bigint | number) =>
      decimalValue(stored instanceof Uint8Array ? bigIntOf(stored) : stored, scale),
    );
  }
  if (digits) return each((count: bigint | number) => timeOfDayText(count, digits));
  if (element.converted_type === "INTERVAL") return each(intervalOf);
  return isRawBytes(decoder) ? each(bytesText) : (stored) => convert(stored, decoder);
}
