// Fits one member of a blend on all the rows, a stage at a time.
import type { FitContext } from "../../base/fit-context.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Estimator, Transformer } from "../../pipeline/stage.ts";

/** The caller supplies the earlier stages, as it may have some fitted already for another member. */
export class MemberRefit {
  /** How many of the member's stages `rows` has been through. Earlier rows are let go, to save memory. */
  private numApplied = 0;

  constructor(private rows: DataFrame) {}

  /** Fits the stage that follows the fitted stages `before`. Call it in the order of the member's stages. */
  fit(stage: Estimator, before: readonly Transformer[], context: FitContext): Promise<Transformer> {
    // `transform` would let a target encoder show each row its own label.
    for (; this.numApplied < before.length; this.numApplied++)
      this.rows = before[this.numApplied].transformTrainingRows(this.rows);
    return stage.fitWithin(this.rows, context);
  }
}
