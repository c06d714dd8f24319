// scripts/stages-on-demand.ts replaces this file in the command's build, with loaders that each run one stage's module.
import type { ClassLoader } from "../persistence/registry.ts";
import * as stages from "./index.ts";

/** The built-in stages by type, which is the name that each class is exported under. */
export const BUILT_IN: ReadonlyMap<string, ClassLoader> = new Map(
  Object.entries(stages).map(([type, stageClass]) => [type, () => stageClass]),
);
