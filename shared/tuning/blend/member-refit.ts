// Fits one member of a blend on all the rows, a stage at a time.

import type { FitContext } from "../../base/fit-context.ts";
import { stopwatch } from "../../base/stopwatch.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Estimator, Model, Transformer } from "../../pipeline/stage.ts";

const secondsByFit = new WeakMap<object, number>();

/** How long a stage's refit took on this thread. It is 0 for a stage that was fitted elsewhere, or needs no fit. */
export const refitSecondsOf = (stage: Transformer): number => secondsByFit.get((stage as Model).fitIdentity) ?? 0;

/** The caller supplies the earlier stages, as it may have some fitted already for another member. */
export class MemberRefit {
  /** How many of the member's stages `rows` has been through. Earlier rows are let go, to save memory. */
  private numApplied = 0;

  constructor(private rows: DataFrame) {}

  /** Fits the stage that follows the fitted stages `before`. Call it in the order of the member's stages. */
  async fit(stage: Estimator, before: readonly Transformer[], context: FitContext): Promise<Transformer> {
    const elapsed = stopwatch();
    // `transform` would let a target encoder show each row its own label.
    for (; this.numApplied < before.length; this.numApplied++)
      this.rows = before[this.numApplied].transformTrainingRows(this.rows);
    const model = await stage.fitWithin(this.rows, context);
    secondsByFit.set(model.fitIdentity, elapsed());
    return model;
  }
}
