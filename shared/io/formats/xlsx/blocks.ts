import { InputError } from "../../../base/errors.ts";
import { alternatives, quote } from "../../../base/wording.ts";
import type { Block, ReadContext } from "../../block.ts";
import {
  countFilled,
  decimalMarksIn,
  dropsRepeatedHeader,
  findHeader,
  habitShownBy,
  repeatsHeader,
  SAMPLE_ROWS,
  type TextRow,
} from "../table-edges.ts";
import { holdsTotals, TAIL_ROWS } from "../totals.ts";
import { valueCells } from "../value-cells.ts";
import type { ZipFile } from "../zip.ts";
import { type Sheet, type SheetRow, Workbook } from "./workbook.ts";

const BLOCK_CELLS = 2 ** 19;

const asText = ({ line, values }: SheetRow, width = values.length): TextRow => ({
  line,
  cells: Array.from({ length: width }, (_, at) => String(values[at] ?? "")),
});

/** The first rows from the line of `data.header` on, all as wide as the widest. */
async function sampleOf(workbook: Workbook, sheet: Sheet, { options: { header } }: ReadContext): Promise<TextRow[]> {
  let rows: SheetRow[] = [];
  for await (const more of workbook.rows(sheet)) {
    rows = rows.concat(more.filter(({ line }) => typeof header !== "number" || line >= header)).slice(0, SAMPLE_ROWS);
    if (rows.length === SAMPLE_ROWS) break;
  }
  const width = Math.max(0, ...rows.map(({ values }) => values.length));
  return rows.map((row) => asText(row, width));
}

/** The sheet that the options name, or else the first with the most of the caller's columns, or else the first with a table. */
async function chooseSheet(workbook: Workbook, context: ReadContext): Promise<Sheet> {
  const { sheets } = workbook;
  const { sheet: given } = context.options;
  if (given !== undefined) {
    const named = sheets.find(({ name }) => name === String(given)) ?? (typeof given === "number" && sheets[given - 1]);
    if (named) return named;
    const remedy = alternatives(
      String(given),
      sheets.map(({ name }) => name),
      "sheets",
    );
    throw new InputError(`${context.uri} has no sheet ${quote(given)}. ${remedy}`, { field: "data.sheet" });
  }
  const visible = sheets.filter(({ hidden }) => !hidden);
  if (visible.length === 0) throw new InputError(`${context.uri} has no visible sheet. Name one with data.sheet.`);
  if (visible.length === 1) return visible[0];
  let [best, bestScore] = [visible[0], 0];
  for (const sheet of visible) {
    const rows = await sampleOf(workbook, sheet, context);
    const asked = Math.max(0, ...rows.map(({ cells }) => context.countAsked(cells) ?? 0));
    const score = asked * 4 + Math.min(rows.filter((row) => countFilled(row) > 1).length, 2) + Math.min(rows.length, 1);
    if (score > bestScore) [best, bestScore] = [sheet, score];
  }
  context.note(`of several sheets, ${quote(best.name)} is read (data.sheet)`);
  return best;
}

export async function* xlsxBlocks(zip: ZipFile, context: ReadContext): AsyncIterable<Block> {
  const workbook = await Workbook.open(zip, context.uri);
  const sheet = await chooseSheet(workbook, context);
  const placeOf = (line: number) => `${context.uri}, sheet ${quote(sheet.name)}, row ${line}`;
  const header = findHeader(await sampleOf(workbook, sheet, context), context, placeOf);
  if (!header) return;
  const used = [...header.names.keys()].filter(
    (at) => header.names[at].trim() || header.sample.some(({ cells }) => cells[at]),
  );
  const habit = habitShownBy(decimalMarksIn(header.sample));
  const blockOf = (rows: readonly SheetRow[]): Block => {
    const place = (row: number) => placeOf(rows[row].line);
    const cells: Block["cells"] = (at, declared) => {
      const values = rows.map((row) => row.values[used[at]]);
      const areIntegers = values.every((value) => typeof value !== "number" || Number.isSafeInteger(value));
      // Numbers are often stored as text by mistake, so that a cell's being text proves nothing.
      return { ...valueCells(values, areIntegers, declared, place), quoted: false };
    };
    return { numRows: rows.length, names: used.map((at) => header.names[at]), habit, cells, place };
  };
  const isRepeat = (row: SheetRow) =>
    row.values[used[0]] === header.names[used[0]] &&
    repeatsHeader(asText(row, header.names.length).cells, header.names);
  const isData = (row: SheetRow) =>
    row.line > header.line &&
    used.some((at) => String(row.values[at] ?? "").trim() !== "") &&
    !(isRepeat(row) && dropsRepeatedHeader(context));
  const step = Math.ceil(BLOCK_CELLS / header.names.length);
  const rows: SheetRow[] = [];
  let nextLine = header.line + 1;
  for await (const more of workbook.rows(sheet)) {
    for (const row of more.filter(isData)) {
      // A sheet does not store its empty rows.
      while (context.everyRow && nextLine < row.line) rows.push({ line: nextLine++, values: [] });
      rows.push(row);
      nextLine = row.line + 1;
    }
    while (rows.length > step + TAIL_ROWS) yield blockOf(rows.splice(0, step));
  }
  const last = rows.at(-1);
  const inTable = ({ line, cells }: TextRow) => ({ line, cells: used.map((at) => cells[at] ?? "") });
  const foot = last && {
    rows: rows.slice(-TAIL_ROWS).map((row) => inTable(asText(row))),
    // Where each row has a sum of its own, that of the last says nothing.
    hasSumFormula: (last.sumFormulas ?? 0) > (rows.at(-2)?.sumFormulas ?? 0),
    place: placeOf,
  };
  if (foot && (await holdsTotals(foot, { ...header, sample: header.sample.map(inTable) }, context))) rows.pop();
  yield blockOf(rows);
}
