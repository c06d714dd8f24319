import type { ValidationSettings } from "../settings.ts";

export const DEFAULT_STEPS = 25;

/** A blend with its defaults filled in. */
export interface Blend {
  readonly members: "folds" | "refit";
  readonly steps: number;
  readonly maxMembers: number;
  // These two stay undefined unless they are given, as an older stack is refused a key that it does not know.
  readonly secondLayer?: boolean;
  readonly maxMegabytes?: number;
}

/** Whether every row trains some fold's model. One split never trains on its validation rows, nor folds in time on the latest. */
export const foldsTrainOnAllRows = ({ numFolds, timeCol }: ValidationSettings): boolean =>
  numFolds !== undefined && !timeCol;

export function blendOf(
  options: boolean | Partial<Blend> | undefined,
  validation: ValidationSettings,
): Blend | undefined {
  if (!options) return undefined;
  const { members, steps = DEFAULT_STEPS, maxMembers = steps, ...rest } = options === true ? {} : options;
  return { members: members ?? (foldsTrainOnAllRows(validation) ? "folds" : "refit"), steps, maxMembers, ...rest };
}
