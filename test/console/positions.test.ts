import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { locateProblem } from "../../console/page/new-run/positions.ts";
import { parseExperimentText } from "../../shared/run/experiment/text.ts";
import { localService } from "../api/support.ts";

const { service, experiment } = localService();

const YAML = `name: line
data: { uri: ${JSON.stringify(experiment().data.uri)} }
pipeline:
  - { id: assemble, type: VectorAssembler, params: { inputCols: [x0, x1], outputCol: features } }
  - id: lr
    type: LogisticRegression
    params:
      maxIter: 10
grid:
  - lr.tol: [0.1]
  - lr.regParam: [0.5]
evaluator: { type: BinaryClassificationEvaluator }
`;

/** What is underlined for the service's own complaint about the text. */
async function underlined(text) {
  const validate = async () => service.validate(await parseExperimentText(text, "the experiment"));
  const span = locateProblem(text, await validate().then(expect.unreachable, (error) => error));
  return span && { line: span.line, text: text.slice(span.start, span.end) };
}

describe.each([
  ["maxIter: 10", "maxItr: 10", 8, "maxItr"],
  ["maxIter: 10", "maxIter: -1", 8, "maxIter"],
  ["type: LogisticRegression", "type: Logistic", 6, "type"],
  ["[0.5]", "[-1]", 11, "lr.regParam"],
  ["[0.5]", "[]", 11, "lr.regParam"],
  ["name: line", "nmae: line", 1, "nmae"],
  ["{ type: BinaryClassificationEvaluator }", "{}", 12, "evaluator"],
  ["rows.csv", "absent.csv", 2, "uri"],
  ["x0, x1", "x0, x9", 4, "x9"],
])("%s changed to %s", (right, wrong, line, text) => {
  const changed = YAML.replace(right, wrong);

  test("is found in YAML", async () => {
    expect(await underlined(changed)).toEqual({ line, text });
  });

  test("is found in JSON", async () => {
    expect((await underlined(JSON.stringify(parse(changed), null, 2))).text).toBe(`"${text}"`);
  });
});

test("a syntax error is shown at its line, even at the end of the text", async () => {
  expect((await underlined(YAML.replace("      maxIter", "\tmaxIter"))).line).toBe(8);
  expect((await underlined(`${YAML}metrics: [f1\n\n`)).line).toBe(13);
  expect((await underlined(`${YAML}name: again\n`)).line).toBe(13);
});

test("a section that is missing has no line", async () => {
  expect(await underlined(YAML.replace(/^evaluator.*/m, ""))).toBeUndefined();
});

test("a key too long to be named in full is shown at its section", () => {
  const field = `grid["${"k".repeat(79)}…]`;
  expect(locateProblem(YAML, { field, message: "" }).line).toBe(9);
});
