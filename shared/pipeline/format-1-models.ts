// Reads saved models in the earliest form of format 1, which the first release wrote (test/fixtures/format-1).
// Their inputs have no `reading`. A run's model has the options that the user gave for the data, and nothing that was guessed.
import { StoreError } from "../base/errors.ts";
import type { ModelInput } from "../frame/model-input.ts";
import { withOptions } from "../io/inputs/column-readings.ts";
import type { DataOptions } from "../io/options.ts";
import { parseDate } from "../io/typing/dates.ts";
import { getDocument } from "../store/documents.ts";
import type { Location } from "../store/locate.ts";

const areDates = (labels: readonly string[]) =>
  labels.length > 0 && labels.every((label) => parseDate(label, "ymd") === label);

/** Gives a reading to an input that was saved without one. It serves Spark's models too. */
export function withAssumedReading(input: ModelInput, statedOptions: object = {}): ModelInput {
  // Dates were rewritten as ISO text before any stage saw them, so such categories show a column of dates.
  const reading = input.type === "string" && areDates(input.categories ?? []) ? ({ dates: "any" } as const) : {};
  return withOptions({ ...input, reading }, statedOptions as DataOptions);
}

/** What the run's report, which lies beside the model, says was guessed. Empty for a model that has been moved. */
async function notesOfRun({ store, key }: Location): Promise<readonly string[]> {
  const uri = store.uri(key);
  if (!/[/\\]runs[/\\][^/\\]+[/\\]model$/.test(uri)) return [];
  try {
    const report = await getDocument<{ data?: { notes?: string[] } }>(store, key.replace(/model$/, "report.json"));
    return report?.data?.notes ?? [];
  } catch (error) {
    // A service may be allowed to read the model alone.
    if (error instanceof StoreError) return [];
    throw error;
  }
}

function withNotedGuesses({ categories: _, ...input }: ModelInput, notes: readonly string[]): ModelInput {
  const noted = (start: string) => notes.some((note) => note.startsWith(start));
  const dated = `column ${JSON.stringify(input.name)} has dates with the`;
  const dates = noted(`${dated} day`) ? "dmy" : noted(`${dated} month`) ? "mdy" : undefined;
  const [comma, point] = [noted("numbers are read with a decimal comma"), noted("numbers are read with commas")];
  const decimal = comma === point ? undefined : comma ? "," : ".";
  return { ...input, reading: { ...(decimal && { decimal }), ...input.reading, ...(dates && { dates }) } };
}

/** Adds the decimal mark and the date orders that the model's run guessed. */
export async function withGuessesOfRun(inputs: readonly ModelInput[], model: Location): Promise<ModelInput[]> {
  const notes = await notesOfRun(model);
  return inputs.map((input) => withNotedGuesses(input, notes));
}
