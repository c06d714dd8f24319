import type { JsonObject } from "../base/json.ts";

type Presence = "default" | "required" | "optional";

interface ParamTraits {
  /** Accepted for Spark's sake and ignored here, since it cannot change a result. */
  readonly noEffect?: boolean;
  /** Spark does not know this param, so it is saved in fanfold.json and not in Spark's metadata. */
  readonly fanfoldOnly?: boolean;
  /**
   * How candidates that differ in this param can share one fit. `afterFit`: only `transform` reads it.
   * `nested`: a fit with a larger value holds, exactly, the fit with a smaller one, and `Estimator.narrow` extracts it.
   */
  readonly sharing?: "afterFit" | "nested";
  /** Which end of the param's values makes the simpler model, for the one-standard-error rule. */
  readonly simpler?: "lower" | "higher";
  /**
   * Of a param that names columns: what the stage does with them, which guides how a file's cells are typed.
   * A `class` column is a classifier's label, whose classes every fold is given.
   */
  readonly columnUse?: "text" | "number" | "class" | "output";
}

/** Everything about a param that does not depend on its owner. Types, setters, checks, help and JSON Schema follow from it. */
export interface ParamSpec<T = unknown, P extends Presence = Presence> extends ParamTraits {
  readonly kind: "double" | "integer" | "boolean" | "string" | "list" | "stage" | "stages" | "json" | "object";
  readonly doc: string;
  readonly presence: P;
  /** Completes the sentence "must be …". */
  readonly expects: string;
  readonly jsonSchema: JsonObject;
  /** The spec of each item, if the param is a list. */
  readonly item?: ParamSpec;
  defaultFor?(uid: string): T;
  /** The value in its canonical form, or undefined if it is not allowed. */
  parse(value: unknown): T | undefined;
  /** The JSON that Spark saves for the value, where `kind` does not settle it. */
  sparkJson?(value: T): string;
}

export type ParamSpecs = Readonly<Record<string, ParamSpec>>;

/** Whether the value is saved as JSON. Stages and live objects are saved apart, or not at all. */
export const isPlainParam = ({ kind }: ParamSpec): boolean => !["stage", "stages", "object"].includes(kind);

type Options<T> = ParamTraits & {
  readonly default?: T | ((uid: string) => T);
  /** Has no default, and the stage cannot run until it is set. */
  readonly required?: true;
  /** A further rule, worded to follow the type, such as "in ascending order". */
  readonly rule?: { readonly says: string; holds(value: T): boolean };
};
type Bounds = { readonly min?: number; readonly max?: number; readonly above?: number; readonly below?: number };
type PresenceOf<O> = O extends { default: unknown }
  ? "default"
  : O extends { required: true }
    ? "required"
    : "optional";
type Shape<T> = Pick<ParamSpec<T>, "kind" | "expects" | "jsonSchema" | "parse" | "item">;

function spec<T, O extends Options<T>>(
  doc: string,
  options: O | undefined,
  shape: Shape<T>,
): ParamSpec<T, PresenceOf<O>> {
  const {
    default: fallback,
    required,
    rule,
    noEffect,
    fanfoldOnly,
    sharing,
    simpler,
    columnUse,
  }: Options<T> = options ?? {};
  const presence = fallback !== undefined ? "default" : required ? "required" : "optional";
  return {
    kind: shape.kind,
    jsonSchema: shape.jsonSchema,
    item: shape.item,
    doc,
    noEffect,
    fanfoldOnly,
    sharing,
    simpler,
    columnUse,
    presence: presence as PresenceOf<O>,
    expects: rule ? `${shape.expects}, ${rule.says}` : shape.expects,
    defaultFor: fallback === undefined || typeof fallback === "function" ? (fallback as never) : () => fallback,
    parse(value) {
      const parsed = shape.parse(value);
      return parsed === undefined || rule?.holds(parsed) === false ? undefined : parsed;
    },
  };
}

// JSON has no literal for these. The short spellings are the ones in Spark's metadata.
const NON_FINITE = new Map<unknown, number>([
  ["NaN", Number.NaN],
  ["Infinity", Infinity],
  ["Inf", Infinity],
  ["-Infinity", -Infinity],
  ["-Inf", -Infinity],
]);

// Spark keeps a whole number in 64 bits at most.
const fitsLong = (value: number) => Number.isInteger(value) && Math.abs(value) <= 2 ** 63;

function numeric(
  kind: "double" | "integer",
  { min, max, above, below, nonFinite }: Bounds & { nonFinite?: boolean },
): Shape<number> {
  const limits = Object.entries({ "at least": min, above, "at most": max, below })
    .filter(([, bound]) => bound !== undefined)
    .map(([relation, bound]) => `${relation} ${bound}`);
  const bounded = { minimum: min, maximum: max, exclusiveMinimum: above, exclusiveMaximum: below };
  const plain = { type: kind === "double" ? "number" : "integer", ...bounded };
  return {
    kind,
    expects: `${kind === "double" ? "a number" : "a whole number"}${limits.length > 0 ? ` that is ${limits.join(" and ")}` : ""}`,
    jsonSchema: nonFinite ? { anyOf: [plain, { enum: ["NaN", "Infinity", "-Infinity"] }] } : plain,
    parse(given) {
      const value = NON_FINITE.get(given) ?? given;
      if (typeof value !== "number") return undefined;
      if (kind === "integer" ? !fitsLong(value) : !nonFinite && !Number.isFinite(value)) return undefined;
      if (limits.length === 0) return value;
      const within = value >= (min ?? -Infinity) && value <= (max ?? Infinity);
      return within &&
        value !== above &&
        value !== below &&
        value >= (above ?? -Infinity) &&
        value <= (below ?? Infinity)
        ? value
        : undefined;
    },
  };
}

const typed = <T>(kind: "boolean" | "string", expects: string): Shape<T> => ({
  kind,
  expects,
  jsonSchema: { type: kind },
  parse: (value) => (typeof value === kind ? (value as T) : undefined),
});

/** The builders of param specs. Without `default` or `required`, a param is optional. */
export const param = {
  /** `nonFinite` lets NaN and the infinities in. */
  number: <const O extends Options<number> & Bounds & { nonFinite?: boolean }>(doc: string, options?: O) =>
    spec<number, O>(doc, options, numeric("double", options ?? {})),

  integer: <const O extends Options<number> & Bounds>(doc: string, options?: O) =>
    spec<number, O>(doc, options, numeric("integer", options ?? {})),

  boolean: <const O extends Options<boolean>>(doc: string, options?: O) =>
    spec<boolean, O>(doc, options, typed("boolean", "true or false")),

  string: <const O extends Options<string>>(doc: string, options?: O) =>
    spec<string, O>(doc, options, typed("string", "a string")),

  /** One of a few words, in any letter case. */
  choice: <const C extends string, const O extends Options<NoInfer<C>>>(
    doc: string,
    choices: readonly C[],
    options?: O,
  ) =>
    spec<C, O>(doc, options, {
      kind: "string",
      expects: `one of ${choices.join(", ")}`,
      jsonSchema: { type: "string", enum: choices },
      parse: (value) =>
        typeof value === "string" ? choices.find((choice) => choice.toLowerCase() === value.toLowerCase()) : undefined,
    }),

  /** A list whose items each pass `item`, as in `param.list("Columns.", param.string(""))`. */
  list: <T, const O extends Options<readonly NoInfer<T>[]>>(doc: string, item: ParamSpec<T>, options?: O) =>
    spec<readonly T[], O>(doc, options, {
      kind: "list",
      item,
      expects: `a list, each item ${item.expects}`,
      jsonSchema: { type: "array", items: item.jsonSchema },
      parse(value) {
        if (!Array.isArray(value)) return undefined;
        const items = value.map((entry) => item.parse(entry));
        return items.includes(undefined) ? undefined : Object.freeze(items as T[]);
      },
    }),

  /** Any other kind of value. */
  custom: <T, const O extends Options<NoInfer<T>>>(doc: string, shape: Shape<T>, options?: O) => ({
    ...shape,
    ...spec<T, O>(doc, options, shape),
  }),
};
