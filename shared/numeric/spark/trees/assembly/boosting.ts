// Computes the pseudo-residuals that each tree of Spark's gradient boosting is fitted to.
import { exp, ones } from "../../../wasm/assembly/exp-log";
import { labels, margins, numRows, targets } from "./problem";

enum Loss {
  Squared = 0,
  Absolute = 1,
  Logistic = 2,
}

function doubled(pair: v128): v128 {
  return f64x2.add(pair, pair);
}

/** 4 × label / (1 + exp(2 × label × margin)), for labels of -1 and 1. */
function logisticResiduals(label: v128, margin: v128): v128 {
  const agreement = doubled(f64x2.mul(label, margin));
  const odds = exp(f64x2.neg(f64x2.abs(agreement)));
  const numerator = v128.bitselect(ones(), odds, i64x2.shr_s(agreement, 63));
  return f64x2.div(f64x2.mul(doubled(doubled(label)), numerator), f64x2.add(ones(), odds));
}

/** Sets the targets to the loss's negative gradient at the margins. Arrays are padded to whole pairs of rows. */
export function setResiduals(loss: Loss): void {
  for (let at: u32 = 0; at < numRows * 8; at += 16) {
    const label = v128.load(labels + at);
    const margin = v128.load(margins + at);
    if (loss === Loss.Logistic) v128.store(targets + at, logisticResiduals(label, margin));
    else if (loss === Loss.Squared) v128.store(targets + at, doubled(f64x2.sub(label, margin)));
    else v128.store(targets + at, v128.bitselect(f64x2.neg(ones()), ones(), f64x2.lt(label, margin)));
  }
}
