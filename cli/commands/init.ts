import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { InputError } from "../../shared/base/errors.ts";
import { type DraftOptions, draftExperiment } from "../../shared/draft/draft.ts";
import { isPipe, STDIN } from "../../shared/io/sources/pipes.ts";
import { isS3Uri } from "../../shared/store/locate.ts";
import type { CommandOptions } from "../options.ts";
import { say, shellWord } from "../output/terminal.ts";
import { dataOptionsOf } from "../read-options.ts";

type InitOptions = CommandOptions &
  Pick<DraftOptions, "label" | "preset" | "cpuMinutes" | "task" | "positive"> & { output?: string };

export async function init(
  data: string,
  { label, preset, cpuMinutes, task, positive, output, read }: InitOptions,
): Promise<void> {
  if (output && existsSync(output))
    throw new InputError(`${output} already exists. Name another file, or delete it first.`);
  // A relative uri starts at the experiment file, whose place is known only with --output.
  const path = output ? relative(dirname(resolve(output)), resolve(data)) : resolve(data);
  const writtenUri = isPipe(data) ? STDIN : isS3Uri(data) ? data : path === STDIN ? `./${path}` : path;
  const text = await draftExperiment(data, {
    label,
    preset,
    cpuMinutes,
    task,
    positive,
    writtenUri,
    dataOptions: dataOptionsOf(read),
    onNote: (note) => say(`note: ${note}`),
  });
  if (writtenUri === STDIN)
    say(`note: data.uri is "${STDIN}", the standard input. Pipe the data to fanfold tune too, or name a file there.`);
  if (!output) {
    process.stdout.write(text);
    return;
  }
  mkdirSync(dirname(output), { recursive: true });
  writeFileSync(output, text, { flag: "wx" });
  say(`Wrote ${output}. Read it over, then: fanfold tune ${shellWord(output)}`);
}
