// Splits the objects among a block's JSON values into columns of their fields.
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import type { ReadContext } from "../../block.ts";
import { type Tokens, utf8 } from "./scanner.ts";

type Place = (row: number) => string;

/**
 * An object with more keys than this, of which a row uses under a tenth, is a map (as of ids) and is not split into
 * columns.
 */
const MAX_SPARSE_FIELDS = 100;
const STRING_OR_MARK = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\],:]/gs;

/**
 * The text of each member of an object or a list. The scanner has only matched its brackets and quotes, so this throws a
 * SyntaxError if it is not JSON at this level. Values are checked when they are parsed.
 */
export function membersOf(token: string): [key: string, value: string][] {
  const members: [string, string][] = [];
  const isObject = token[0] === "{";
  let [depth, start] = [0, 1];
  let key: string | undefined;
  STRING_OR_MARK.lastIndex = 0;
  for (let match = STRING_OR_MARK.exec(token); match; match = STRING_OR_MARK.exec(token)) {
    const [mark] = match;
    if (mark === "{" || mark === "[") depth++;
    else if (mark === "}" || mark === "]") depth--;
    if (!(depth === 0 || (depth === 1 && (mark === "," || mark === ":")))) continue;
    const text = token
      .slice(start, match.index)
      .replace(/^[ \t\r\n]+/, "")
      .trimEnd();
    start = match.index + 1;
    if (mark === ":") {
      if (!isObject || key !== undefined || text[0] !== '"') throw new SyntaxError("a colon is out of place");
      key = /^"[ !#-[\]-~]*"$/.test(text) ? text.slice(1, -1) : (JSON.parse(utf8(text)) as string);
    } else if (text !== "" && isObject === (key !== undefined)) {
      members.push([key ?? "", text]);
      key = undefined;
    } else if (depth > 0 || text !== "" || key !== undefined || members.length > 0) {
      throw new SyntaxError("a member is incomplete");
    }
  }
  return members;
}

/** Spark's `{type, size, indices, values}`, and ours without `type`, are one value. */
function isVector(members: readonly [string, string][]): boolean {
  const member = (name: string) => members.find(([key]) => key === name)?.[1];
  return Boolean(member("values") && (/^[01]$/.test(member("type") ?? "") || (member("size") && member("indices"))));
}

/** The fields of the objects in one column, and its other values. Undefined if it is better left whole. */
function split(name: string, tokens: Tokens, context: ReadContext, place: Place, maps: Set<string>) {
  const fields = new Map<string, Tokens>();
  const others: Tokens = [];
  let [numObjects, numMembers] = [0, 0];
  for (const [row, token] of tokens.entries()) {
    if (token === undefined || token === "null") continue;
    if (token[0] !== "{") {
      others[row] = token;
      continue;
    }
    let members: [string, string][];
    try {
      members = membersOf(token);
    } catch {
      throw new InputError(
        `${place(row)}, column ${quote(name)}: ${quote(utf8(token))} is not valid JSON. Correct it.`,
      );
    }
    if (isVector(members)) return undefined;
    numObjects++;
    numMembers += members.length;
    for (const [key, value] of members) {
      const field = fields.get(key) ?? [];
      fields.set(key, field);
      field[row] = value;
    }
  }
  if (fields.size > MAX_SPARSE_FIELDS && numMembers * 10 < fields.size * numObjects) maps.add(name);
  if (maps.has(name)) {
    const asked = [...fields].filter(([key]) => context.countAsked([`${name}.${key}`]));
    if (asked.length > 0) return { fields: new Map(asked), others };
    context.note(`column ${quote(name)} stays JSON text, as its objects have few keys in common`);
    return undefined;
  }
  return fields.size > 0 ? { fields, others } : undefined;
}

/**
 * Where a row has both a key "a.b" and a field `b` of `a`, the key counts. `maps` gathers the objects whose keys are data,
 * so that a file's short last block treats them as the others did.
 */
export function withFields(
  columns: ReadonlyMap<string, Tokens>,
  context: ReadContext,
  place: Place,
  maps: Set<string>,
): Map<string, Tokens> {
  const flat = new Map<string, Tokens>();
  const put = (name: string, tokens: Tokens, outranks: boolean) => {
    const earlier = flat.get(name);
    if (!earlier) return flat.set(name, tokens);
    const [first, second] = outranks ? [tokens, earlier] : [earlier, tokens];
    const length = Math.max(first.length, second.length);
    return flat.set(
      name,
      Array.from({ length }, (_, row) => first[row] ?? second[row]),
    );
  };
  const add = (name: string, tokens: Tokens, isKey: boolean) => {
    const mayHaveFields = tokens.some((token) => token?.[0] === "{") && context.wantsFields(name);
    const { fields, others = [] } = (mayHaveFields && split(name, tokens, context, place, maps)) || {};
    if (!fields || context.wantsWhole(name)) put(name, tokens, isKey);
    else if (others.length > 0) put(name, others, isKey);
    for (const [key, field] of fields ?? []) add(`${name}.${key}`, field, false);
  };
  for (const [name, tokens] of columns) add(name, tokens, true);
  return flat;
}
