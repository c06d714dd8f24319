// Holds ALS's fitted factors, and predicts ratings and top recommendations from them.
import { Growable } from "../../../frame/builders.ts";
import { DataFrame } from "../../../frame/data-frame.ts";
import { idColumn, listColumn } from "./ids.ts";

/** The latent factors of every user, or of every item. Like Spark's, they are 32-bit floats. */
export class Factors {
  constructor(
    /** The ids, in ascending order. */
    readonly ids: Int32Array,
    readonly rank: number,
    /** `rank` numbers for each id. */
    readonly values: Float32Array,
  ) {}

  /** The predicted rating. Each step is rounded to 32 bits, or it would agree with Spark's to 7 digits only. */
  score(place: number, other: Factors, otherPlace: number): number {
    const { rank, values } = this;
    let sum = 0;
    for (let i = 0, own = place * rank, theirs = otherPlace * rank; i < rank; i++) {
      sum = Math.fround(sum + Math.fround(values[own + i] * other.values[theirs + i]));
    }
    return sum;
  }

  /**
   * For each of `places`, up to `count` ids of the other side with their scores: the best first, and the lowest id
   * among equals. The place -1 gets none. `barredFor` gives places of the other side to pass over.
   */
  recommend(places: Int32Array, other: Factors, count: number, barredFor?: (place: number) => Iterable<number>) {
    const offsets = new Int32Array(places.length + 1);
    const [ids, scores] = [new Growable(Int32Array), new Growable(Float64Array)];
    const room = Math.min(count, other.ids.length);
    const [best, bestScores] = [new Int32Array(room), new Float64Array(room)];
    const barredAt = new Int32Array(other.ids.length).fill(-1);
    for (const [row, place] of places.entries()) {
      let found = 0;
      if (place >= 0) {
        for (const barred of barredFor?.(place) ?? []) barredAt[barred] = row;
        for (let candidate = 0; candidate < barredAt.length; candidate++) {
          const score = this.score(place, other, candidate);
          if ((found === room && !(score > bestScores[room - 1])) || barredAt[candidate] === row) continue;
          let at = found < room ? found++ : room - 1;
          for (; at > 0 && bestScores[at - 1] < score; at--) {
            best[at] = best[at - 1];
            bestScores[at] = bestScores[at - 1];
          }
          best[at] = candidate;
          bestScores[at] = score;
        }
      }
      for (let at = 0; at < found; at++) {
        ids.push(other.ids[best[at]]);
        scores.push(bestScores[at]);
      }
      offsets[row + 1] = ids.length;
    }
    return { ids: listColumn(offsets, ids.finish()), scores: listColumn(offsets, scores.finish()) };
  }

  toDataFrame(): DataFrame {
    const offsets = Int32Array.from({ length: this.ids.length + 1 }, (_, place) => place * this.rank);
    return DataFrame.fromColumns({ id: idColumn(this.ids), features: listColumn(offsets, this.values) });
  }
}
