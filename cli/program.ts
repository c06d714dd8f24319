// The commands and their flags. Each command's code is loaded only when it runs, which keeps start-up short.
import { availableParallelism } from "node:os";
import { Command, InvalidArgumentError, Option } from "commander";
import { VERSION } from "../shared/base/version.ts";
import { DEFAULT_PRESET, PRESET_NAMES, TASKS } from "../shared/draft/choices.ts";
import { Thread } from "../shared/run/local/thread.ts";
import type { CommandOptions } from "./options.ts";

const MAX_EARLY_THREADS = 4;

const wholeNumber = (min: number, max: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
};

function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a number above 0, such as 12.5.");
}

const FLAGS = {
  json: () => new Option("--json", "print JSON"),
  store: () =>
    new Option("--store <dir>", "the folder or S3 prefix of local runs (default: .fanfold)").conflicts("stack"),
  stack: () => new Option("--stack <name>", "use the deployed stack of this name"),
  workers: () =>
    new Option("--workers <n>", "how many threads to fit on (default: one for each core)").argParser(
      wholeNumber(1, 1024),
    ),
  stages: () => new Option("--stages <file>", "a JavaScript or TypeScript file that exports stages of your own"),
  read: () =>
    new Option(
      "--read <key=value>",
      "how to read the data, as under an experiment's `data`; may be repeated",
    ).argParser((pair: string, earlier: string[] = []) => [...earlier, pair]),
};

export const program = new Command("fanfold")
  .description("From a table to a good model, with Spark ML's pipelines, on threads or on AWS Lambda.")
  .version(VERSION)
  .addHelpText(
    "after",
    "\nA run is named by its id, the start of its id, or latest.\nExit codes: 0 done, 1 the run failed, 2 the input is wrong.",
  )
  .exitOverride();

function command(parent: Command, usage: string, description: string, ...flags: (keyof typeof FLAGS)[]): Command {
  const made = parent.command(usage, { isDefault: usage === "list" }).description(description);
  for (const flag of flags) made.addOption(FLAGS[flag]());
  return made;
}

const PLACE = ["store", "stack"] as const;
const runs = () => import("./commands/runs.ts");
const models = () => import("./commands/models.ts");

command(program, "init <data>", "write an experiment for a table", "read")
  .requiredOption("--label <column>", "the column to predict")
  .addOption(new Option("--preset <name>", "how wide a search to write").choices(PRESET_NAMES).default(DEFAULT_PRESET))
  .addOption(
    new Option(
      "--cpu-minutes <n>",
      "draft as wide a search as this much time on one core pays for, in the place of a preset",
    ).argParser(positiveNumber),
  )
  .addOption(new Option("--task <kind>", "whether the label is a class or a number (default: guessed)").choices(TASKS))
  .option("--positive <label>", "the class that the reported metrics are about")
  .option("-o, --output <file>", "the file to write (default: standard output)")
  .action(async (data, options) => (await import("./commands/init.ts")).init(data, options));

command(
  program,
  "validate <file>",
  "check an experiment and its data, and count its fits, without running it",
  "json",
  ...PLACE,
  "stages",
).action(async (file, options) => (await import("./commands/validate.ts")).validate(file, options));

command(
  program,
  "tune <file>",
  "run an experiment; running it again resumes it",
  "json",
  ...PLACE,
  "workers",
  "stages",
).action(async (file: string, options: CommandOptions) => {
  // These load their code while this thread loads its own and reads the data.
  const early = options.stack ? 0 : Math.min(options.workers ?? availableParallelism(), MAX_EARLY_THREADS);
  const threads = Array.from({ length: early }, () => new Thread());
  await (await import("./commands/tune.ts")).tune(file, options, threads);
});

command(
  program,
  "predict <model> [data]",
  "predict each row of the data or of stdin, with a saved model's folder or S3 uri, a model's name or a run's id",
  "json",
  ...PLACE,
  "stages",
  "read",
)
  .option("-o, --output <uri>", "the file or S3 object to write (default: standard output)")
  .addOption(
    new Option("--format <format>", "what to write (default: by the output's ending, or else csv)")
      .choices(["csv", "jsonl", "parquet"])
      .conflicts("json"),
  )
  .option(
    "--keep <columns>",
    "columns of the data to copy to the output, such as an id; may be repeated, or listed with commas",
    (names: string, earlier: string[] = []) => [...earlier, ...names.split(",")],
  )
  .option("--reasons", "add a column to CSV that says why a row has no prediction")
  .option("--explain", "add each column's contribution to each prediction")
  .action(async (model, data, options) => (await import("./commands/predict.ts")).predict(model, data ?? "-", options));

command(
  program,
  "evaluate <model> [data]",
  "score a saved model on labelled rows, from the data or from stdin",
  "json",
  ...PLACE,
  "stages",
  "read",
)
  .option("--label <column>", "the column of true answers (default: the one that the model was fitted on)")
  .option("--positive <label>", "the class that two-class metrics are about (default: the run's, or else the second)")
  .action(async (model, data, options) =>
    (await import("./commands/evaluate.ts")).evaluate(model, data ?? "-", options),
  );

command(program, "runs", "list runs, newest first", "json", ...PLACE)
  .option("--limit <n>", "how many to list", wholeNumber(1, 10_000), 20)
  .action(async (options) => (await runs()).listRuns(options));

command(program, "show <run>", "show a run's report, or its progress", "json", ...PLACE)
  .addOption(new Option("--html [file]", "write the report as one HTML file (default: <run>.html)").conflicts("json"))
  .option("--follow", "wait for the run to end")
  .action(async (runId, options) => (await runs()).show(runId, options));

command(program, "cancel <run>", "stop a run; its finished fits are kept", "json", ...PLACE).action(
  async (runId, options) => (await runs()).cancel(runId, options),
);

command(
  program,
  "resume <run>",
  "run what a failed or cancelled run still lacks",
  "json",
  ...PLACE,
  "workers",
  "stages",
)
  .option("--max-cost-usd <dollars>", "a new limit on the whole run's cost, on a stack", positiveNumber)
  .action(async (runId, options) => (await import("./commands/tune.ts")).resume(runId, options));

command(program, "compare <runs...>", "set runs side by side: what differs, and their scores", "json", ...PLACE).action(
  async (names, options) => (await import("./commands/compare.ts")).compare(names, options),
);

command(program, "delete <run>", "remove a run, unless a model's name needs it", "json", ...PLACE).action(
  async (name, options) => (await runs()).deleteRun(name, options),
);

command(program, "export <model>", "write a model's booster as a file that LightGBM loads", ...PLACE, "stages")
  .addOption(new Option("--format <format>", "what to write").choices(["lightgbm"]).default("lightgbm"))
  .option("-o, --output <uri>", "the file or S3 object to write (default: standard output)")
  .option("--member <id>", "which booster of a blend to write")
  .action(async (model, options) => (await import("./commands/export.ts")).exportModel(model, options));

const named = program.command("models").description("list, promote and roll back named models");
command(named, "list", "list the names and their current models", "json", ...PLACE).action(async (options) =>
  (await models()).list(options),
);
command(named, "show <name>", "show a name's history", "json", ...PLACE).action(async (name, options) =>
  (await models()).show(name, options),
);
command(named, "promote <name> <run>", "point a name at a run's model", "json", ...PLACE).action(
  async (name, runId, options) => (await models()).promote(name, runId, options),
);
command(named, "rollback <name>", "point a name back at an earlier model", "json", ...PLACE)
  .option("--to <version>", "the version to go back to (default: the one before)", wholeNumber(1, 1e9))
  .action(async (name, options) => (await models()).rollback(name, options));

command(program, "console", "serve the browser console on this machine", ...PLACE, "workers", "stages")
  .option("--port <n>", "the port (default: any free one)", wholeNumber(0, 65_535))
  .action(async (options) => (await import("./commands/console.ts")).openConsole(options));

command(program, "stages [type]", "list the stages and evaluators, or explain one", "json", "stages").action(
  async (type, options) => (await import("./commands/stages.ts")).stages(type, options),
);

command(program, "schema", "print the JSON Schema of an experiment, for editors", "stages").action(async (options) =>
  (await import("./commands/stages.ts")).schema(options),
);
