// Which of the user's columns each slot of a derived column comes from.
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import { inputBehind, inputColumnsOf, textSetting } from "../../pipeline/wiring.ts";

/** One of the user's columns, or several that a stage has mixed beyond telling apart. */
export type Source = readonly string[];

/** A slot's sources, which share its contribution equally. Only a cross of other slots has more than one. */
export type Origin = readonly Source[];

/** By slot. A column that is no vector has one slot. */
export type Origins = readonly Origin[];

/** Rows after some stages. Origins are worked out only when they are asked for. */
export interface Traced {
  readonly frame: DataFrame;
  originsOf(column: string): Origins;
}

function widthOf(frame: DataFrame, name: string): number {
  const column = frame.column(name);
  return "size" in column ? column.size : 1;
}

const repeated = (origins: Origins, widths: readonly number[]): Origins =>
  origins.flatMap((origin, at) => new Array<Origin>(widths[at]).fill(origin));

const merged = (origins: Origins): Source => [...new Set([...new Set(origins)].flat(2))];

/** Where the user's only column is a vector, its slots are what the user knows as columns. */
export function traceInputs(frame: DataFrame, inputs: readonly string[]): Traced {
  return {
    frame,
    originsOf: (name) =>
      inputs.length === 1 && frame.schema.require(name) === "vector"
        ? Array.from({ length: widthOf(frame, name) }, (_, slot) => [[`${name}[${slot}]`]])
        : repeated([[[name]]], [widthOf(frame, name)]),
  };
}

/** The columns that a stage may have made `output` from. For a user's own stage, those that its params name. */
function inputsBehind(stage: Transformer, output: string, { schema }: DataFrame): string[] {
  const paired = inputBehind(stage, output) ?? textSetting(stage, "featuresCol");
  const declared = paired ? [paired] : inputColumnsOf(stage);
  const named = Object.values(stage.settings).flat();
  return declared.length > 0 ? declared : schema.names.filter((name) => named.includes(name));
}

function originsAfter(stage: Transformer, output: string, width: number, before: Traced): Origins {
  const declared = stage.slotOrigins?.(before.frame);
  if (declared?.kind === "delegated") return declared.stages.reduce(traceStage, before).originsOf(output);
  const inputs = (declared?.kind === "oneToOne" && declared.inputCols) || inputsBehind(stage, output, before.frame);
  const joined = inputs.flatMap(before.originsOf);
  switch (declared?.kind) {
    case "oneToOne":
      return joined;
    case "expanded":
      return repeated(joined, declared.widths);
    case "selected":
      return declared.slots.map((slot) => joined[slot]);
    case "crossed":
      return declared.slots.map((crossed) => crossed.flatMap((slot) => joined[slot]));
    default:
      // A stage that declares nothing may mix all that it reads into each slot, as PCA does.
      return repeated([[joined.length > 0 ? merged(joined) : [output]]], [width]);
  }
}

export function traceStage(before: Traced, stage: Transformer): Traced {
  const frame = stage.transform(before.frame);
  return {
    frame,
    originsOf: (name) =>
      before.frame.schema.has(name) ? before.originsOf(name) : originsAfter(stage, name, widthOf(frame, name), before),
  };
}
