// What has been seen in a column. Tallies are plain JSON and add up, so that many processes can share one source.
import { type Column, cellAt, type StringColumn, typeOf } from "../../frame/column.ts";
import type { Block, Cells, NumberHabit } from "../block.ts";
import type { Spelling } from "./spellings.ts";

export type Kind = Spelling | "emptyList" | "array<double>" | "array<string>" | `vector${string}`;

/** How often cells of one kind occur, and the first of them. */
export interface Sighting {
  readonly kind: Kind;
  readonly count: number;
  readonly text: string;
  readonly place: string;
}

export interface Tally {
  /** In order of first appearance. */
  readonly sightings: readonly Sighting[];
  /** The format marks every cell as text. */
  readonly quoted: boolean;
  readonly habit: NumberHabit;
}

const LONGEST_EXAMPLE = 100;

export function addTallies(first: Tally | undefined, second: Tally): Tally {
  if (!first?.sightings.length) return second;
  if (second.sightings.length === 0) return first;
  const byKind = new Map<Kind, Sighting>();
  for (const sighting of [...first.sightings, ...second.sightings]) {
    const earlier = byKind.get(sighting.kind);
    byKind.set(sighting.kind, earlier ? { ...earlier, count: earlier.count + sighting.count } : sighting);
  }
  const habit = first.habit === second.habit ? first.habit : "unknown";
  return { sightings: [...byKind.values()], quoted: first.quoted && second.quoted, habit };
}

export function tallyText(column: StringColumn, spellings: readonly Spelling[], block: Block): Sighting[] {
  const { codes, dictionary } = column;
  const counts = new Int32Array(dictionary.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  const byKind = new Map<Kind, Sighting & { count: number }>();
  for (const [code, kind] of spellings.entries()) {
    const earlier = byKind.get(kind);
    if (earlier) earlier.count += counts[code];
    else if (kind !== "null") {
      const text = dictionary[code].slice(0, LONGEST_EXAMPLE);
      byKind.set(kind, { kind, count: counts[code], text, place: block.place(codes.indexOf(code)) });
    }
  }
  return [...byKind.values()];
}

function kindOf(column: Column, { sureFraction, widens }: Cells): Kind {
  if (column.kind === "number") {
    if (column.integer) return "integer";
    return sureFraction === undefined ? "double" : sureFraction < 0 ? "pointOrGroup" : "point";
  }
  if (column.kind === "boolean") return "boolean";
  if (column.kind === "array") return column.items.length ? (typeOf(column) as Kind) : "emptyList";
  return widens || !("size" in column) ? "vector" : `vector of size ${column.size}`;
}

export function tallyTyped(column: Column, cells: Cells, block: Block): Sighting[] {
  const count = column.length - (column.nulls?.reduce((sum, isNull) => sum + isNull, 0) ?? 0);
  if (count === 0) return [];
  const kind = kindOf(column, cells);
  let row = column.nulls?.indexOf(0) ?? 0;
  if (kind === "point") row = cells.sureFraction as number;
  if (kind === "pointOrGroup" && column.kind === "number") {
    row = Math.max(
      row,
      column.values.findIndex((value) => Math.abs(value % 1) > 0),
    );
  }
  const text = kind.startsWith("vector") ? `a ${kind}` : JSON.stringify(cellAt(column, row)).slice(0, LONGEST_EXAMPLE);
  return [{ kind, count, text, place: block.place(row) }];
}
