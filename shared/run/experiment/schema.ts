import * as z from "zod";
import { InputError } from "../../base/errors.ts";
import { isRecord } from "../../base/json.ts";
import { alternatives, quote } from "../../base/wording.ts";
import { dataOptionsSchema } from "../../io/options.ts";
import { sampleSchema } from "../../io/shards/sample-schema.ts";
import { blendOptionsSchema } from "../../tuning/blend/options-schema.ts";
import { thresholdRuleSchema } from "../../tuning/threshold/rule.ts";
import { MODEL_NAME, MODEL_NAME_RULE } from "../named-models/names.ts";

export const MAX_EXPERIMENT_BYTES = 1_000_000;
const MAX_NESTING = 32;
const MAX_STAGES = 500;
const MAX_GRID_KEYS = 200;

const params = z.record(z.string(), z.unknown());

const stage = z.strictObject({
  id: z.string().optional().describe("The name by which the grid refers to it."),
  type: z.string().describe("The class, as `fanfold stages` lists it."),
  params: params.optional(),
});

const range = z.strictObject({
  type: z.enum(["uniform", "logUniform", "integer", "logInteger"]),
  min: z.number(),
  max: z.number(),
});
const values = z.array(z.unknown()).min(1, "give at least one value");
const domain = z.union([values, range, z.strictObject({ type: z.literal("choice"), values })], {
  error:
    "must be a list of values, or a range such as {type: logUniform, min: 0.001, max: 1} (or uniform, integer, logInteger)",
});
const grid = z
  .record(z.string(), domain)
  .refine((keys) => Object.keys(keys).length <= MAX_GRID_KEYS, `has over ${MAX_GRID_KEYS} keys`);

const data = z.strictObject({
  uri: z
    .string()
    .min(1)
    .describe("A file, a folder or s3://bucket/key. A relative path starts at the experiment file."),
  ...dataOptionsSchema.shape,
});

export const experimentSchema = z.strictObject({
  $schema: z.string().optional(),
  name: z.string().min(1).max(200).default("experiment"),
  data: data
    .extend({ sample: sampleSchema.optional().describe("Tunes on a random sample of the rows.") })
    .describe("The rows to tune on."),
  pipeline: z.array(stage).min(1, "give at least one stage").max(MAX_STAGES).describe("The stages, in order."),
  grid: z
    .union([grid, z.array(grid).min(1)])
    .default({})
    .describe('The values to try, by "id.param", the first key changing slowest; or a list of such grids.'),
  evaluator: stage.describe("The score that selects the winner."),
  validation: z
    .strictObject({ type: z.enum(["CrossValidator", "TrainValidationSplit"]), params: params.optional() })
    .default({ type: "CrossValidator" })
    .describe("How rows are split."),
  search: z
    .strictObject({ type: z.enum(["grid", "random", "halving", "tpe"]), params: params.optional() })
    .optional()
    .describe("How candidates are chosen from the grid. Without it, all are tried."),
  blend: blendOptionsSchema
    .optional()
    .describe(
      "Saves a weighted mean of the candidates, chosen on their out-of-fold predictions, in place of the best.",
    ),
  threshold: thresholdRuleSchema
    .optional()
    .describe(
      "For two classes: chooses the probability above which the positive one is predicted, and saves it with the model.",
    ),
  columnImportance: z
    .boolean()
    .optional()
    .describe("false spares the time that measuring each column's importance takes."),
  metrics: z
    .array(z.union([z.string(), stage]))
    .max(50)
    .optional()
    .describe("Further scores from the same fits: metric names, or evaluators."),
  test: data.optional().describe("Held-out rows on which the refitted model is scored."),
  promote: z
    .strictObject({
      name: z.string().regex(MODEL_NAME, MODEL_NAME_RULE),
      when: z.enum(["always", "better"]).default("always"),
    })
    .optional()
    .describe('Points a name at the new model. "better" first compares it with the current one on `test`.'),
  limits: z
    .strictObject({
      maxFits: z.int().min(1).optional(),
      maxCostUsd: z.number().positive().optional(),
      maxConcurrency: z.int().min(1).optional(),
      maxSeconds: z.number().positive().optional().describe("Ends the search with the candidates that are complete."),
    })
    .optional()
    .describe("A run that could pass maxFits or maxCostUsd is refused before it starts."),
  reuseFits: z
    .boolean()
    .optional()
    .describe(
      "With false, every fit is made afresh, and none is kept for later runs. Without it, finished fits are reused.",
    ),
  fitsPerInvocation: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe("On a stack: packs this many short fits into one Lambda invocation."),
});

/** An experiment with its defaults filled in. */
export type Experiment = z.output<typeof experimentSchema>;
/** An experiment as a file or a request has it. */
export type ExperimentInput = z.input<typeof experimentSchema>;

const fieldOf = (path: readonly PropertyKey[]) =>
  path
    .map((step) =>
      typeof step === "number" ? `[${step}]` : /^[\w$]+$/.test(String(step)) ? `.${String(step)}` : `[${quote(step)}]`,
    )
    .join("")
    .replace(/^\./, "");

/** The keys that the schema allows at a path. */
function keysAt(schema: z.ZodType, path: readonly PropertyKey[]): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return keysAt(schema.unwrap() as z.ZodType, path);
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option as z.ZodType, path));
  if (schema instanceof z.ZodArray) return keysAt(schema.element as z.ZodType, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  return path.length === 0 ? Object.keys(schema.shape) : keysAt(schema.shape[String(path[0])], path.slice(1));
}

function explain(
  issue: z.core.$ZodIssue,
  above: readonly PropertyKey[],
  schema: z.ZodType,
  subject: string,
): InputError {
  const path = [...above, ...issue.path];
  if (issue.code === "invalid_union") {
    // Where only one form has the right type, its complaint is the useful one.
    const near = issue.errors.filter(([first]) => first && !(first.code === "invalid_type" && first.path.length === 0));
    if (near.length === 1) return explain(near[0][0], path, schema, subject);
  }
  if (issue.code === "unrecognized_keys") {
    const field = fieldOf([...path, issue.keys[0]]);
    const known = keysAt(schema, path).filter((key) => key !== "$schema");
    return new InputError(`${field} is not a known key. ${alternatives(issue.keys[0], known, "keys")}`, { field });
  }
  const field = fieldOf(path);
  const missing = issue.input === undefined && (issue.code === "invalid_type" || issue.code === "invalid_value");
  const message = missing
    ? " is missing."
    : `: ${issue.message.replace(/^Invalid (input|option): /, "")} (found ${quote(issue.input)}).`;
  return new InputError((field || subject) + message, { field: field || undefined });
}

function checkDepth(value: unknown, subject: string, depth = 0): void {
  if (!Array.isArray(value) && !isRecord(value)) return;
  if (depth === MAX_NESTING) throw new InputError(`${subject} is nested more than ${MAX_NESTING} deep. Flatten it.`);
  for (const item of Object.values(value)) checkDepth(item, subject, depth + 1);
}

/** Checks a document against a schema, and throws an InputError that names the field. */
export function parseDocument<T extends z.ZodType>(schema: T, document: unknown, subject: string): z.output<T> {
  checkDepth(document, subject);
  const parsed = schema.safeParse(document, { reportInput: true, jitless: true });
  if (parsed.success) return parsed.data;
  // A misspelt key also shows as a missing one, and the misspelling is the better thing to report.
  const { issues } = parsed.error;
  throw explain(issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0], [], schema, subject);
}

/** Checks the shape alone. `checkExperiment` goes on to stages, params and limits. */
export function parseExperiment(document: unknown): Experiment {
  const { $schema: _, ...experiment } = parseDocument(experimentSchema, document, "the experiment");
  // YAML can write NaN and the infinities, which JSON would turn into null once the experiment is stored.
  const text = JSON.stringify(experiment, (_key, value) =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
  );
  if (text.length > MAX_EXPERIMENT_BYTES) {
    throw new InputError(`the experiment is over ${MAX_EXPERIMENT_BYTES} bytes. Use ranges in place of long lists.`);
  }
  return JSON.parse(text);
}
