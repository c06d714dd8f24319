import { InputError } from "../base/errors.ts";
import { alternatives, quote } from "../base/wording.ts";
import type { ColumnType } from "./column.ts";

export interface Field {
  readonly name: string;
  readonly type: ColumnType;
}

export const NUMERIC: readonly ColumnType[] = ["double", "integer"];

const REMEDIES: Partial<Record<`${ColumnType} to ${ColumnType}`, string>> = {
  "string to double": "Index it with a StringIndexer first.",
  "string to array<string>": "Split it with a Tokenizer first.",
  "double to vector": "Put it through a VectorAssembler first.",
  "integer to vector": "Put it through a VectorAssembler first.",
  "array<string> to vector": "Put it through HashingTF or a CountVectorizer first.",
};

/** The names and types of a DataFrame's columns. Stages check and extend it before any row is touched. */
export class Schema {
  #types: Map<string, ColumnType> | undefined;

  /** `unread` names the columns of the source that were left out because nothing uses them. Messages list them too. */
  constructor(
    readonly fields: readonly Field[],
    private readonly unread: readonly string[] = [],
  ) {}

  get names(): string[] {
    return this.fields.map((field) => field.name);
  }

  has(name: string): boolean {
    return this.fields.some((field) => field.name === name);
  }

  /** The column's type. Throws unless it exists and, where `types` are given, has one of them. */
  require(name: string, types?: ColumnType | readonly ColumnType[]): ColumnType {
    this.#types ??= new Map(this.fields.toReversed().map((field) => [field.name, field.type]));
    const type = this.#types.get(name);
    if (!type) {
      const known = [...this.unread, ...this.names];
      throw new InputError(`there is no column ${quote(name)}. ${alternatives(name, known, "columns")}`);
    }
    const allowed = typeof types === "object" ? types : [types ?? type];
    if (allowed.includes(type)) return type;
    const remedy = REMEDIES[`${type} to ${allowed[0]}`] ?? "Name another column.";
    throw new InputError(`column ${quote(name)} has type ${type}, but ${allowed.join(" or ")} is needed. ${remedy}`);
  }

  /** Appends a column. An empty name adds nothing, as that is how Spark switches an output off. */
  add(name: string, type: ColumnType): Schema {
    if (name === "") return this;
    if (this.has(name)) throw new InputError(`column ${quote(name)} already exists. Give the output another name.`);
    return new Schema([...this.fields, { name, type }], this.unread);
  }

  drop(name: string): Schema {
    return new Schema(
      this.fields.filter((field) => field.name !== name),
      this.unread,
    );
  }

  toString(): string {
    return ["root", ...this.fields.map(({ name, type }) => ` |-- ${name}: ${type}`)].join("\n");
  }
}
