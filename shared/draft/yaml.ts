// Writes the few shapes of YAML that a draft has, with comments, and with users' text quoted.

const LINE_WIDTH = 120;
/** In a longer list of stages than this, only the first few get their comment and a line for each key. */
const MAX_SPELT_OUT = 12;
const SPELT_OUT_OF_MANY = 4;

export type Params = Readonly<Record<string, unknown>>;

export interface StageDraft {
  readonly id: string;
  readonly type: string;
  readonly params: Params;
  readonly comment?: string;
}

const definedEntries = (record: object) => Object.entries(record).filter(([, value]) => value !== undefined);

/** YAML takes some characters as line breaks, or refuses them, that JSON leaves as they are. */
const escaped = (json: string) =>
  json.replace(
    /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (odd) => `\\u${odd.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** The pieces between which a line may break. */
function piecesOf(value: unknown): string[] {
  const enclosed = (open: string, items: string[][], close: string) => {
    if (items.length === 0) return [open.trim() + close.trim()];
    const pieces = items.flatMap((item, at) => item.with(-1, item.at(-1) + (at < items.length - 1 ? "," : close)));
    return pieces.with(0, open + pieces[0]);
  };
  if (Array.isArray(value)) return enclosed("[", value.map(piecesOf), "]");
  if (typeof value === "object" && value !== null) {
    const entries = definedEntries(value).map(([key, item]) => {
      const pieces = piecesOf(item);
      return pieces.with(0, `${flow(key)}: ${pieces[0]}`);
    });
    return enclosed("{ ", entries, " }");
  }
  const isPlain =
    typeof value === "string" &&
    /^[A-Za-z_][\w.]*$/.test(value) &&
    !/^(true|false|null|yes|no|on|off|y|n)$/i.test(value);
  return [isPlain ? value : escaped(JSON.stringify(value))];
}

/** On one line. This is safe in a comment too. */
export const flow = (value: unknown): string => piecesOf(value).join(" ");

/** `lead` and then the value, on as many lines as it needs. */
export function wrapped(lead: string, value: unknown): string[] {
  const indent = " ".repeat(lead.search(/[^ -]|$/) + 2);
  const [first, ...rest] = piecesOf(value);
  const lines = [lead + first];
  for (const piece of rest) {
    if (lines[lines.length - 1].length + 1 + piece.length > LINE_WIDTH) lines.push(indent + piece);
    else lines[lines.length - 1] += ` ${piece}`;
  }
  return lines;
}

/** One item of a list of stages. The stages among its params are a list of their own. */
export function stageLines({ id, type, params, comment }: StageDraft, indent: string): string[] {
  const head = [...(comment ? [`${indent}# ${comment}`] : []), `${indent}- id: ${id}`, `${indent}  type: ${type}`];
  if (!params.stages) return [...head, ...wrapped(`${indent}  params: `, params)];
  const stages = params.stages as StageDraft[];
  const inner = stages.flatMap((stage, at) =>
    stages.length > MAX_SPELT_OUT && at >= SPELT_OUT_OF_MANY
      ? wrapped(`${indent}      - `, { id: stage.id, type: stage.type, params: stage.params })
      : stageLines(stage, `${indent}      `),
  );
  return [...head, `${indent}  params:`, `${indent}    stages:`, ...inner];
}
