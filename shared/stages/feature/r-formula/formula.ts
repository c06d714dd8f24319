// R's model formulas, as far as Spark takes them: ~ . + - : * ^ and parentheses.
import { InputError } from "../../../base/errors.ts";
import { counted, quote } from "../../../base/wording.ts";
import type { Schema } from "../../../frame/schema.ts";

const DOT = Symbol("every column but the label");
const MAX_TERMS = 10_000;
const TOKEN = /`[^`]+`|(?:\p{L}|\.[\p{L}_])[\p{L}\p{N}._]*|\d+|\S/gu;

/** Columns to multiply, or else the intercept, which has none. `removed` is set by a minus, and by 0. */
interface Term {
  readonly columns: readonly (string | typeof DOT)[];
  readonly removed: boolean;
}

export interface ResolvedFormula {
  /** The label column, or "" if the formula names none. */
  readonly label: string;
  /** For each term, the columns that are multiplied. */
  readonly terms: readonly (readonly string[])[];
  readonly hasIntercept: boolean;
}

const keyOf = (columns: Term["columns"]) => JSON.stringify(columns.map((name) => (name === DOT ? "" : name)).sort());

/** Every union of one set of columns from each side. a:b and b:a are the same, and so are a:a and a. */
function unions<T extends Term["columns"][number]>(
  left: readonly (readonly T[])[],
  right: readonly (readonly T[])[],
): T[][] {
  const found = new Map<string, T[]>();
  for (const first of left) {
    for (const columns of right.map((second) => [...new Set([...first, ...second])]))
      if (!found.has(keyOf(columns))) found.set(keyOf(columns), columns);
    if (found.size > MAX_TERMS)
      throw new InputError(`the formula has more than ${counted(MAX_TERMS, "term")}. Use fewer interactions.`);
  }
  return [...found.values()];
}

function interact(left: readonly Term[], right: readonly Term[]): Term[] {
  const factors = (terms: readonly Term[]) =>
    terms.filter(({ columns, removed }) => !removed && columns.length > 0).map(({ columns }) => columns);
  return unions(factors(left), factors(right)).map((columns) => ({ columns, removed: false }));
}

const cross = (left: readonly Term[], right: readonly Term[]) => [...left, ...right, ...interact(left, right)];

const nameIn = (token = "") =>
  /^`.+`$/s.test(token) ? token.slice(1, -1) : /^(\p{L}|\..)/u.test(token) ? token : undefined;

/** Parses by recursive descent, from the operator that binds least. */
export function parseFormula(formula: string): { label: string; terms: Term[] } {
  const tokens = formula.match(TOKEN) ?? [];
  let at = 0;
  const takes = (token: string) => tokens[at] === token && ++at > 0;
  const unexpected = (expected: string) =>
    new InputError(
      `the formula ${quote(formula)} has ${at < tokens.length ? quote(tokens[at]) : "nothing"} where ${expected} should be. Write it as in "y ~ a + b:c", with any unusual name in backticks.`,
    );

  function atom(): Term[] {
    if (takes("(")) {
      const inner = sum();
      if (takes(")")) return inner;
      throw unexpected('")"');
    }
    const token = tokens[at];
    const column = token === "." ? DOT : nameIn(token);
    if (column === undefined && token !== "0" && token !== "1") throw unexpected("a column");
    at++;
    return [{ columns: column === undefined ? [] : [column], removed: token === "0" }];
  }
  function power(): Term[] {
    const base = atom();
    if (!takes("^")) return base;
    if (!/^[1-9]\d?$/.test(tokens[at] ?? "")) throw unexpected("a power from 1 to 99");
    return new Array<Term[]>(Number(tokens[at++])).fill(base).reduce(cross);
  }
  function interaction(): Term[] {
    let terms = power();
    while (takes(":")) terms = interact(terms, power());
    return terms;
  }
  function product(): Term[] {
    let terms = interaction();
    while (takes("*")) terms = cross(terms, interaction());
    return terms;
  }
  function sum(): Term[] {
    let terms = product();
    for (let sign = tokens[at]; takes("+") || takes("-"); sign = tokens[at])
      terms = [...terms, ...product().map((term) => ({ ...term, removed: term.removed !== (sign === "-") }))];
    return terms;
  }

  const label = nameIn(tokens[0]);
  if (label !== undefined) at++;
  if (!takes("~")) throw unexpected('"~"');
  const terms = sum();
  if (at < tokens.length) throw unexpected("an operator");
  return { label: label ?? "", terms };
}

/** Spells out the dots, and takes away what is removed. */
export function resolveFormula(formula: string, schema: Schema): ResolvedFormula {
  const { label, terms } = parseFormula(formula);
  const others = schema.fields
    .filter(({ name, type }) => name !== label && !type.startsWith("array"))
    .map(({ name }) => [name]);
  const included = new Map<string, string[]>();
  let hasIntercept = true;
  for (const { columns, removed } of terms) {
    if (columns.length === 0) {
      hasIntercept = !removed;
      continue;
    }
    for (const term of columns.map((name) => (name === DOT ? others : [[name]])).reduce(unions)) {
      if (removed) included.delete(keyOf(term));
      else if (!included.has(keyOf(term))) included.set(keyOf(term), term);
    }
  }
  return { label, terms: [...included.values()], hasIntercept };
}

/** The columns that the formula takes away by name. */
export const removedColumns = (formula: string): string[] =>
  parseFormula(formula).terms.flatMap(({ columns, removed }) =>
    removed ? columns.filter((name) => name !== DOT) : [],
  );
