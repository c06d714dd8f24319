// Where in an experiment's text a problem lies. JSON is YAML too, so one parser serves both.
import { type Document, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";

export interface Span {
  readonly start: number;
  readonly end: number;
  /** Lines count from 1. */
  readonly line: number;
}

type Step = string | number;

const QUOTED = /"(?:[^"\\]|\\.)*"/g;

/** `grid["lr.regParam"][0]` is "grid", "lr.regParam" and 0. */
function stepsOf(field: string): Step[] {
  const steps = field.matchAll(/\[(\d+|"(?:[^"\\]|\\.)*")\]|[^.[\]]+/g);
  return Array.from(steps, ([name, bracketed]) => (bracketed ? JSON.parse(bracketed) : name));
}

/** The node that `step` leads to, and the one to underline for it. */
function childOf(parent: unknown, step: Step): { node: unknown; mark: unknown } | undefined {
  if (isMap(parent)) {
    const pair = parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(step));
    return pair && { node: pair.value, mark: pair.key };
  }
  if (!isSeq(parent)) return undefined;
  // A grid's key is named without saying which grid of a list it is in.
  if (typeof step === "string") return parent.items.map((item) => childOf(item, step)).find(Boolean);
  const node = parent.items[step];
  return node ? { node, mark: node } : undefined;
}

/** The deepest part of the field that the text has: a missing key is shown at what should hold it. */
function nodeAt(document: Document, field: string): unknown {
  let found: ReturnType<typeof childOf>;
  for (const step of stepsOf(field)) {
    const child = childOf(found ? found.node : document.contents, step);
    if (!child) break;
    found = child;
  }
  return found?.mark;
}

/** An error about a column has no field, but its first sentence quotes the column last. */
function nodeQuotedIn(document: Document, message: string): unknown {
  const scalars = new Map<string, unknown>();
  visit(document, {
    Scalar(_, node) {
      const quoted = JSON.stringify(node.value);
      if (!scalars.has(quoted)) scalars.set(quoted, node);
    },
  });
  const [firstSentence] = message.split(/\.\s+(?=[A-Z])/);
  return scalars.get(firstSentence.match(QUOTED)?.findLast((quoted) => scalars.has(quoted)) ?? "");
}

export function locateProblem(text: string, { field, message }: { field?: string; message: string }): Span | undefined {
  const document = parseDocument(text);
  const node = field ? nodeAt(document, field) : nodeQuotedIn(document, message);
  const range = document.errors[0]?.pos ?? (isNode(node) ? node.range : undefined);
  if (!range) return undefined;
  // A bracket that is never closed is reported at the very end, which may be an empty line.
  const start = Math.max(0, Math.min(range[0], text.trimEnd().length - 1));
  const lineEnd = `${text}\n`.indexOf("\n", start);
  return {
    start,
    end: Math.min(Math.max(range[1], start + 1), lineEnd),
    line: text.slice(0, start).split("\n").length,
  };
}
