// Finds a model's inputs in plain objects, by the names that they would have in a file.
import { InputError } from "../../base/errors.ts";
import { isRecord } from "../../base/json.ts";
import { LruCache } from "../../base/lru-cache.ts";
import { listOf, nearestName, quote } from "../../base/wording.ts";
import { looseName } from "../names.ts";

/** `order.buyer.age` is that key, or else lies in nested objects. Undefined if it is absent. */
function valueAt(row: Record<string, unknown>, name: string): unknown {
  const value = row[name];
  // A class may keep its fields behind getters, but no row has what every object inherits.
  if (value !== undefined && (!(name in Object.prototype) || Object.hasOwn(row, name))) return value;
  for (let dot = name.indexOf("."); dot > 0; dot = name.indexOf(".", dot + 1)) {
    const inner = valueAt(row, name.slice(0, dot));
    const found = isRecord(inner) ? valueAt(inner, name.slice(dot + 1)) : undefined;
    if (found !== undefined) return found;
  }
  return undefined;
}

const MAX_REMEMBERED_KEYS = 10_000;

export class FieldFinder {
  private readonly exact: ReadonlySet<string>;
  private readonly looseNames = new LruCache<string>(MAX_REMEMBERED_KEYS);
  /** The inputs that some row has lacked. Only the first such row is checked for a misspelt key, which would show there. */
  private readonly lacked = new Set<string>();

  /** `warn` is told where a field seems to be absent by mistake. */
  constructor(
    names: readonly string[],
    private readonly warn?: (message: string) => void,
  ) {
    this.exact = new Set(names);
  }

  find(row: Record<string, unknown>, name: string): unknown {
    const value = this.lookUp(row, name);
    if (value === undefined && this.warn && !this.lacked.has(name)) {
      const mistake = this.mistakeIn(row, name);
      if (mistake) this.warn(mistake);
    }
    return value;
  }

  private mistakeIn(row: Record<string, unknown>, name: string): string | undefined {
    this.lacked.add(name);
    const names = [...this.exact];
    const others = Object.keys(row).filter((key) => !this.exact.has(key));
    // x1 and x2 are different columns.
    const withoutDigits = (text: string) => text.replace(/\d/g, "");
    const near = nearestName(
      name,
      others.filter((key) => withoutDigits(key) !== withoutDigits(name)),
    );
    if (near)
      return `A row has ${quote(near)}, but the model reads ${quote(name)}, which is taken as missing. Rename the field.`;
    if (others.length === 0 || names.some((each) => this.lookUp(row, each) !== undefined)) return undefined;
    for (const each of names) this.lacked.add(each);
    return `A row has none of the model's inputs, so all are taken as missing. It has ${listOf(others.map(quote))}, and the model reads ${listOf(names.map(quote))}.`;
  }

  /** Failing the name itself, the only key that differs from it in letter case and spacing alone, as in a file's header. */
  private lookUp(row: Record<string, unknown>, name: string): unknown {
    const value = valueAt(row, name);
    if (value !== undefined) return value;
    const wanted = this.loose(name);
    const alike = Object.keys(row).filter((key) => !this.exact.has(key) && this.loose(key) === wanted);
    return alike.length === 1 ? row[alike[0]] : undefined;
  }

  private loose(name: string): string {
    return this.looseNames.get(name) ?? this.looseNames.set(name, looseName(name));
  }
}

export function checkRow(row: unknown, place: string): asserts row is Record<string, unknown> {
  // These hold no fields of their own, so each would pass for a row of missing values.
  const holder = [Promise, Map, URLSearchParams, Uint8Array].find((kind) => row instanceof kind);
  if (isRecord(row) && !holder) return;
  throw new InputError(
    `${place} is ${holder ? `a ${holder.name}` : quote(row)}. Give each row as an object, by column name.`,
  );
}
