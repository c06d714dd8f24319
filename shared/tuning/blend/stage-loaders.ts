import type { Transformer } from "../../pipeline/stage.ts";

/**
 * Fitted stages by id, each loaded only if it is asked for. Their places would not do, as a fit that was kept by another
 * run may list stages that this one leaves out.
 */
export type StageLoaders = Readonly<Record<string, () => Promise<Transformer>>>;

export const loadersOf = (fitted: readonly Transformer[]): StageLoaders =>
  Object.fromEntries(fitted.map((stage) => [stage.uid, async () => stage]));
