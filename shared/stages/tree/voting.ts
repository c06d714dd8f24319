import type { ClassScores } from "../../frame/classes.ts";
import { allocateSlots, type VectorColumn } from "../../frame/column.ts";
import type { Ensemble } from "../../numeric/spark/trees/ensemble.ts";
import { statsWidth } from "../../numeric/spark/trees/tree.ts";
import type { AdditiveScores } from "../../pipeline/additive-scores.ts";
import { ClassificationModel } from "../classification/classifier.ts";
import { meanOfTrees } from "./score-forms.ts";

/** A classifier whose raw scores are the sum of its leaves' votes for each class. */
export abstract class VotingModel extends ClassificationModel {
  /** @internal */
  declare readonly ensemble: Ensemble;

  get numClasses(): number {
    return statsWidth(this.ensemble.trees[0]);
  }

  rawScores(features: VectorColumn): ClassScores {
    return this.ensemble.sums(features);
  }

  protected override probabilities(votes: ClassScores): ClassScores {
    const totals = new Float64Array(votes[0].length);
    for (const column of votes) for (let row = 0; row < totals.length; row++) totals[row] += column[row];
    const shares = allocateSlots(totals.length, votes.length);
    for (const [index, column] of votes.entries()) {
      const share = shares[index];
      for (let row = 0; row < totals.length; row++)
        share[row] = totals[row] > 0 ? column[row] / totals[row] : 1 / votes.length;
    }
    return shares;
  }

  override additiveScores(): AdditiveScores {
    return { scale: "probability", formOf: (classIndex) => meanOfTrees(this.ensemble, classIndex) };
  }
}
