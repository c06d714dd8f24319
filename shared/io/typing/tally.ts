// What has been seen in a column. Tallies are plain JSON and add up, so that many processes can share one source.
import { type Column, cellAt, countNulls, type StringColumn, typeOf } from "../../frame/column.ts";
import type { Block, Cells, NumberHabit } from "../block.ts";
import type { Spelling } from "./spellings.ts";

export type Kind = Spelling | "wholeDecimal" | "emptyList" | "array<double>" | "array<string>" | `vector${string}`;

/** How often cells of one kind occur, and the first of them. */
export interface Sighting {
  readonly kind: Kind;
  readonly count: number;
  readonly text: string;
  readonly place: string;
}

export interface Tally {
  /** One for each kind of cell, in order of first appearance. */
  readonly sightings: readonly Sighting[];
  /** The format marks every cell as text. */
  readonly quoted: boolean;
  readonly habit: NumberHabit;
}

const MAX_EXAMPLE_LENGTH = 100;

/** Merges the sightings into one for each kind. */
export function mergeSightings(sightings: readonly Sighting[]): Sighting[] {
  const byKind = new Map<Kind, Sighting>();
  for (const sighting of sightings) {
    const earlier = byKind.get(sighting.kind);
    byKind.set(sighting.kind, earlier ? { ...earlier, count: earlier.count + sighting.count } : sighting);
  }
  return [...byKind.values()];
}

export function addTallies(first: Tally | undefined, second: Tally): Tally {
  if (!first?.sightings.length) return second;
  if (second.sightings.length === 0) return first;
  return {
    sightings: mergeSightings([...first.sightings, ...second.sightings]),
    quoted: first.quoted && second.quoted,
    habit: first.habit === second.habit ? first.habit : "unknown",
  };
}

/** How often each code occurs. Codes of one spelling may be counted together, under the first of them. */
function countCodes(column: StringColumn, spellings: readonly Spelling[]): Int32Array {
  const { codes } = column;
  const counts = new Int32Array(spellings.length);
  if (spellings.every((spelling) => spelling === spellings[0])) counts[0] = codes.length - countNulls(column);
  else for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  return counts;
}

export function tallyText(column: StringColumn, spellings: readonly Spelling[], place: Block["place"]): Sighting[] {
  const { codes, dictionary } = column;
  const counts = countCodes(column, spellings);
  const byKind = new Map<Kind, Sighting & { count: number }>();
  for (const [code, kind] of spellings.entries()) {
    const earlier = byKind.get(kind);
    if (earlier) earlier.count += counts[code];
    else if (kind !== "null") {
      const text = dictionary[code].slice(0, MAX_EXAMPLE_LENGTH);
      byKind.set(kind, { kind, count: counts[code], text, place: place(codes.indexOf(code)) });
    }
  }
  return [...byKind.values()];
}

const hasFraction = (value: number) => Math.abs(value % 1) > 0;

function kindOf(column: Column, { widens, decimal }: Cells): Kind {
  if (column.kind === "number")
    return column.integer ? "integer" : decimal && !column.values.some(hasFraction) ? "wholeDecimal" : "double";
  if (column.kind === "boolean") return "boolean";
  if (column.kind === "array") return column.items.length ? (typeOf(column) as Kind) : "emptyList";
  return widens || !("size" in column) ? "vector" : `vector of size ${column.size}`;
}

function exampleOf(column: Column, cells: Cells): { kind: Kind; row: number; text: string } {
  const { fractions } = cells;
  const first = column.nulls?.indexOf(0) ?? 0;
  if (!fractions || column.kind !== "number") {
    const kind = kindOf(column, cells);
    return { kind, row: first, text: kind.startsWith("vector") ? `a ${kind}` : JSON.stringify(cellAt(column, first)) };
  }
  const { mark, sureRow } = fractions;
  const name = mark === "." ? "point" : "comma";
  if (sureRow >= 0) return { kind: name, row: sureRow, text: String(column.values[sureRow]).replace(".", mark) };
  const row = Math.max(first, column.values.findIndex(hasFraction));
  return { kind: `${name}OrGroup`, row, text: column.values[row].toFixed(3).replace(".", mark) };
}

export function tallyTyped(column: Column, cells: Cells, block: Block): Sighting[] {
  const count = column.length - countNulls(column);
  if (count === 0) return [];
  const { kind, row, text } = exampleOf(column, cells);
  return [{ kind, count, text: text.slice(0, MAX_EXAMPLE_LENGTH), place: block.place(row) }];
}
