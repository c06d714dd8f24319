// The pages of docs/ that follow from the declarations. A test holds the committed copies equal to these.
import { experimentJsonSchema } from "../shared/run/experiment/json-schema.ts";
import { VALIDATION_PARAMS } from "../shared/run/experiment/to-tuning.ts";
import {
  defaultText,
  describeParams,
  describeStages,
  type ParamHelp,
  type StageHelp,
} from "../shared/stages/catalogue.ts";
import { SEARCH_PARAMS } from "../shared/tuning/search/options.ts";

const cell = (text: string) => text.replaceAll("|", "\\|");

function paramTable(params: readonly ParamHelp[]): string {
  const rows = params
    .filter(({ noEffect }) => !noEffect)
    .map((help) => {
      const fallback = help.default === undefined ? defaultText(help) : `\`${defaultText(help)}\``;
      return `| \`${help.name}\`${help.fanfoldOnly ? " †" : ""} | ${cell(help.expects)} | ${cell(fallback)} | ${cell(help.doc)} |`;
    });
  const ignored = params.filter(({ noEffect }) => noEffect).map(({ name }) => `\`${name}\``);
  const table = ["| Param | Value | Default | Meaning |", "| --- | --- | --- | --- |", ...rows].join("\n");
  return ignored.length > 0 ? `${table}\n\nAccepted, with no effect here: ${ignored.join(", ")}.` : table;
}

const section = ({ type, summary, inSpark, params }: StageHelp) =>
  `### ${type}\n\n${summary}${inSpark ? "" : " Not in Spark."}\n\n${paramTable(params)}`;

function stageReference(): string {
  const stages = describeStages();
  const kinds = (["transformer", "estimator", "evaluator"] as const).map((kind) => ({
    title: `${kind[0].toUpperCase()}${kind.slice(1)}s`,
    members: stages.filter((stage) => stage.kind === kind),
  }));
  const plain = (types: typeof VALIDATION_PARAMS | typeof SEARCH_PARAMS) =>
    Object.entries(types).map(([type, params]) => `### ${type}\n\n${paramTable(describeParams(params))}`);
  return `${[
    "# Stages",
    "Generated from the declarations by `npm run docs`; `fanfold stages TYPE` prints the same. † marks a param that Spark lacks.",
    ...kinds.map(
      ({ title, members }) =>
        `**${title}:** ${members.map(({ type }) => `[${type}](#${type.toLowerCase()})`).join(", ")}.`,
    ),
    ...kinds.flatMap(({ title, members }) => [`## ${title}`, ...members.map(section)]),
    "## Validation",
    ...plain(VALIDATION_PARAMS),
    "## Searches",
    ...plain(SEARCH_PARAMS),
  ].join("\n\n")}\n`;
}

export const referenceDocs = (): Record<string, string> => ({
  "docs/stages.md": stageReference(),
  "docs/experiment.schema.json": `${JSON.stringify(experimentJsonSchema(), undefined, 1)}\n`,
});
