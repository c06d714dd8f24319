import type { ValidationSettings } from "../settings.ts";
import type { BlendOptions } from "./options-schema.ts";

export const DEFAULT_STEPS = 25;

/** A blend with its defaults filled in. */
export interface Blend {
  readonly members: "folds" | "refit";
  readonly steps: number;
  readonly maxMembers: number;
}

/** Otherwise there are rows, and with `timeCol` the latest, that no fold's model has been fitted on. */
export const foldsTrainOnAllRows = ({ numFolds, timeCol }: ValidationSettings): boolean =>
  numFolds !== undefined && !timeCol;

export function blendOf(options: BlendOptions | undefined, validation: ValidationSettings): Blend | undefined {
  if (!options) return undefined;
  const { members, steps = DEFAULT_STEPS, maxMembers = steps } = options === true ? {} : options;
  return { members: members ?? (foldsTrainOnAllRows(validation) ? "folds" : "refit"), steps, maxMembers };
}
