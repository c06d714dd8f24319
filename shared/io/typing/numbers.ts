// How people write numbers.

export type DecimalMark = "." | ",";

/** `point` and `comma` show which the decimal mark is; 1.234 and 1,234 do not. `pointGroups` is 1.234.567. */
export type NumberKind =
  | "integer"
  | "padded"
  | "huge"
  | "double"
  | "point"
  | "comma"
  | "pointOrGroup"
  | "commaOrGroup"
  | "pointGroups"
  | "commaGroups";

const NOT_FINITE = /^(?:NaN|[+-]?(?:[Ii]nf(?:inity)?|INF))$/;
const SPACED_GROUPS = /^[+-]?[1-9]\d{0,2}(?:[\u00a0\u202f\u2009 '’]\d{3})+(?:[.,]\d+)?$/;
const GROUP_SPACES = /[\u00a0\u202f\u2009 '’]/g;

/** The ways to write a number, in the order in which they are tried. */
const SHAPES: readonly (readonly [NumberKind, RegExp])[] = [
  ["padded", /^0\d+$/],
  ["integer", /^[+-]?\d+$/],
  ["pointOrGroup", /^[+-]?[1-9]\d{0,2}\.\d{3}$/],
  ["commaOrGroup", /^[+-]?[1-9]\d{0,2},\d{3}$/],
  ["point", /^[+-]?(?:\d+\.\d*|\.\d+)(?:e[+-]?\d+)?$/i],
  ["comma", /^[+-]?\d+,\d+(?:e[+-]?\d+)?$/i],
  ["double", /^[+-]?\d+e[+-]?\d+$/i],
  ["commaGroups", /^[+-]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}$/],
  ["pointGroups", /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+$/],
  ["point", /^[+-]?[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}\.\d+$/],
  ["comma", /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+,\d+$/],
];

const MAX_NUMBER_LENGTH = 400;

const withHyphen = (text: string) => (text[0] === "\u2212" ? `-${text.slice(1)}` : text);

/** Without a currency sign, and with the minus in front where an accountant wrote (5) or 5-. */
export function bareNumber(text: string): string {
  if (text.length > MAX_NUMBER_LENGTH || /^[\d.,]*$/.test(text)) return text;
  const bare = text.replace(/^([-+(\u2212]?)[$€£¥₹]\s?|\s?[$€£¥₹](?=\)?$)/, "$1");
  return bare.replace(/^\((\d.*)\)$|^(\d.*)-$/, "-$1$2");
}

/** What is left of a cell that starts or ends with the unit. Any other stays as it is. */
export function withoutUnit(cell: string, unit: string): string {
  const text = cell.trim();
  if (text.endsWith(unit)) return text.slice(0, -unit.length).trim();
  const sign = /^[-+(\u2212]?/.exec(text)?.[0] ?? "";
  return text.startsWith(unit, sign.length) ? sign + text.slice(sign.length + unit.length).trim() : cell;
}

/** Undefined unless the text, which has no spaces around it, is a number. */
export function numberKind(written: string): NumberKind | undefined {
  if (NOT_FINITE.test(written)) return "double";
  if (written.length > MAX_NUMBER_LENGTH || !/^[-+\u2212]?\.?\d/.test(written)) return undefined;
  const text = withHyphen(written);
  const kind = SHAPES.find(([, shape]) => shape.test(text))?.[0];
  if (kind === "integer" && !Number.isSafeInteger(Number(text))) return "huge";
  if (kind || !SPACED_GROUPS.test(text)) return kind;
  return text.includes(".") ? "point" : text.includes(",") ? "comma" : "integer";
}

/** The value of a text that `numberKind` accepts. */
export function parseNumber(written: string, decimal: DecimalMark): number {
  if (NOT_FINITE.test(written)) return written === "NaN" ? Number.NaN : written[0] === "-" ? -Infinity : Infinity;
  const text = withHyphen(written).replace(GROUP_SPACES, "");
  return Number(decimal === "." ? text.replaceAll(",", "") : text.replaceAll(".", "").replace(",", "."));
}

/** The decimal mark that a number of this kind gives away. */
export const MARK_SHOWN: Partial<Record<string, DecimalMark>> = {
  point: ".",
  commaGroups: ".",
  comma: ",",
  pointGroups: ",",
};
