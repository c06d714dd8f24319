// Isotonic regression, by pooling adjacent violators.
import { rowsWhere } from "../../frame/take.ts";

/** A run of rows that share one prediction, which is `sum / weight`. */
interface Pool {
  readonly first: number;
  last: number;
  sum: number;
  weight: number;
}

function absorb(pool: Pool, { last, sum, weight }: Pool): Pool {
  return Object.assign(pool, { last, sum: pool.sum + sum, weight: pool.weight + weight });
}

/** The corners of the rising line that is nearest to the labels in weighted squares. Rows without weight are left out. */
export function fitIsotonic(features: Float64Array, labels: Float64Array, weights?: Float64Array) {
  const rows = rowsWhere(features.length, (row) => weights?.[row] !== 0).sort((a, b) => features[a] - features[b]);
  const pools: Pool[] = [];
  for (let at = 0; at < rows.length; ) {
    const feature = features[rows[at]];
    let pool: Pool = { first: feature, last: feature, sum: 0, weight: 0 };
    for (; at < rows.length && features[rows[at]] === feature; at++) {
      const weight = weights?.[rows[at]] ?? 1;
      pool.sum += weight * labels[rows[at]];
      pool.weight += weight;
    }
    for (
      let before = pools.at(-1);
      before && before.sum / before.weight >= pool.sum / pool.weight;
      before = pools.at(-1)
    )
      pool = absorb(pools.pop() as Pool, pool);
    pools.push(pool);
  }
  const corners = pools.flatMap(({ first, last, sum, weight }) =>
    (first === last ? [first] : [first, last]).map((boundary) => ({ boundary, prediction: sum / weight })),
  );
  return {
    boundaries: Float64Array.from(corners, ({ boundary }) => boundary),
    predictions: Float64Array.from(corners, ({ prediction }) => prediction),
  };
}
