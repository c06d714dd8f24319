import { counted, quote } from "../../../base/wording.ts";
import { StringColumnBuilder } from "../../../frame/builders.ts";
import type { ColumnType } from "../../../frame/column.ts";
import type { Block, Cells, ReadContext } from "../../block.ts";
import type { TextWindow } from "../text-window.ts";
import { valueCells } from "../value-cells.ts";
import { withoutDynamoTypes } from "./dynamodb.ts";
import { withFields } from "./objects.ts";
import { JsonScanner, parseToken, type Tokens } from "./scanner.ts";

/** The most cells in one block. Only a block that is nearly all nulls can have so many. */
const MAX_CELLS = 2 ** 25;

function tokenCells(
  tokens: Tokens,
  numRows: number,
  declared: ColumnType | undefined,
  place: (row: number) => string,
): Cells {
  let integer = true;
  const values = Array.from({ length: numRows }, (_, row) => {
    const token = tokens[row];
    const value = token === undefined ? null : parseToken(token, () => place(row));
    if (typeof value === "number") integer &&= /^-?\d{1,16}$/.test(token as string);
    return value;
  });
  const cells = valueCells(values, integer, declared, place);
  if (cells.quoted || !values.some((value) => typeof value === "number")) return cells;
  // As text, a number keeps its spelling.
  const text = () => {
    const { codes, dictionary } = cells.text();
    const builder = new StringColumnBuilder();
    for (const [row, value] of values.entries())
      builder.push((typeof value === "number" ? tokens[row] : dictionary[codes[row]]) ?? null);
    return builder.finish();
  };
  return { ...cells, text };
}

/** Whether a file's only object is a whole table: `{"data": [{...}, ...]}`, or one by column or by row number. */
function isWrapper(columns: ReadonlyMap<string, Tokens>, context: ReadContext): boolean {
  const members = Array.from(columns, ([name, [token = ""]]) => ({ name, token }));
  if (members.length === 0) return false;
  if (members.every(({ token }) => /^\{\s*"\d+"/.test(token))) return true;
  if (members.length > 1 && members.every(({ name, token }) => /^\d+$/.test(name) && token[0] === "{")) return true;
  // One row may hold a list of objects too, such as an order's items. Then it has columns that the caller names.
  const others = members.filter(({ token }) => !/^\[\s*[{[]/.test(token));
  return others.length < members.length && !context.countAsked(others.map(({ name }) => name));
}

export async function* jsonBlocks(window: TextWindow, context: ReadContext): AsyncIterable<Block> {
  const maps = new Set<string>();
  for (let more = true, inArray = false, first = true; more; first = false) {
    const scanner: JsonScanner = new JsonScanner(window, inArray, context.everyRow);
    scanner.scan();
    const { lines } = scanner;
    const place = (row: number) => window.place(lines[row]);
    if (first && window.ended && lines.length === 1 && isWrapper(scanner.columns, context)) {
      throw window.fault(
        lines[0],
        'this is one object, not an object for each row. Save the rows as a list, or one to a line; in pandas, use orient="records".',
      );
    }
    const flat = withFields(withoutDynamoTypes(scanner.columns, context, place), context, place, maps);
    const [names, columns] = [[...flat.keys()], [...flat.values()]];
    if (context.wanted(names).length * lines.length > MAX_CELLS) {
      throw window.fault(
        lines[0],
        `the objects from here on use ${counted(names.length, "different name")} between them. Give each row the same names.`,
      );
    }
    yield {
      numRows: lines.length,
      names,
      open: true,
      broken: scanner.broken,
      cells: (at, declared) =>
        tokenCells(columns[at], lines.length, declared, (row) => `${place(row)}, column ${quote(names[at])}`),
      place,
    };
    inArray = scanner.inArray;
    more = await window.advance(scanner.end, scanner.endLine);
  }
}
