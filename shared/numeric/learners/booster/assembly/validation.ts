// The loss of the validation rows, in double precision. Each is 0 for a perfect fit.
import { exp, log1p, ones } from "../../../wasm/assembly/exp-log";
import { total } from "../../../wasm/assembly/lanes";
import { Loss } from "./gradients";
import {
  labels,
  loss,
  lossParam,
  numOutputs,
  numValidationRows,
  paddedRows,
  scores,
  validationStart,
  weights,
} from "./problem";

function twoFloats(array: usize, row: u32): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(array + row * 4));
}

function logisticLosses(row: u32): v128 {
  const score = v128.load(scores + row * 8);
  const against = v128.bitselect(f64x2.neg(score), score, f64x2.eq(twoFloats(labels, row), ones()));
  return f64x2.add(f64x2.pmax(against, f64x2.splat(0)), log1p(exp(f64x2.neg(f64x2.abs(score)))));
}

function softmaxLosses(row: u32): v128 {
  const first = scores + row * 8;
  const stride = paddedRows * 8;
  const end = first + numOutputs * stride;
  let largest = v128.load(first);
  for (let at = first + stride; at < end; at += stride) largest = f64x2.pmax(largest, v128.load(at));
  let sum = f64x2.splat(0);
  for (let at = first; at < end; at += stride) sum = f64x2.add(sum, exp(f64x2.sub(v128.load(at), largest)));
  const own = f64x2(
    load<f64>(first + u32(load<f32>(labels + row * 4)) * stride),
    load<f64>(first + u32(load<f32>(labels + row * 4, 4)) * stride, 8),
  );
  return f64x2.add(f64x2.sub(largest, own), log1p(f64x2.sub(sum, ones())));
}

/** Half the deviance of a mean of e^score, for a variance power from 1 (Poisson) to 2 (gamma). */
function deviance(label: f64, score: f64, power: f64): f64 {
  if (power === 1) return Math.exp(score) - label + (label > 0 ? label * (Math.log(label) - score) : 0);
  if (power === 2) return label * Math.exp(-score) - 1 + score - Math.log(label);
  const low = 1 - power;
  const high = 2 - power;
  return label ** high / (low * high) - (label * Math.exp(low * score)) / low + Math.exp(high * score) / high;
}

function regressionLoss(row: u32): f64 {
  const label = f64(load<f32>(labels + row * 4));
  const score = load<f64>(scores + row * 8);
  const size = abs(label - score);
  if (loss === Loss.Absolute) return size;
  if (loss === Loss.Huber) return size <= lossParam ? (size * size) / 2 : lossParam * (size - lossParam / 2);
  if (loss === Loss.Quantile) return size * (label > score ? lossParam : 1 - lossParam);
  return deviance(label, score, loss === Loss.Poisson ? 1 : lossParam);
}

function twoLosses(row: u32): v128 {
  if (loss === Loss.Logistic) return logisticLosses(row);
  if (loss === Loss.Softmax) return softmaxLosses(row);
  if (loss !== Loss.Squared) return f64x2(regressionLoss(row), regressionLoss(row + 1));
  const errors = f64x2.sub(v128.load(scores + row * 8), twoFloats(labels, row));
  return f64x2.mul(errors, errors);
}

/** The weighted sum over the validation rows. */
export function validationLoss(): f64 {
  const end = validationStart + numValidationRows;
  let sum = f64x2.splat(0);
  for (let row = validationStart; row < end; row += 2) {
    let losses = inline.always(twoLosses(row));
    if (weights) losses = f64x2.mul(losses, twoFloats(weights, row));
    sum = f64x2.add(sum, row + 1 < end ? losses : f64x2.replace_lane(losses, 1, 0));
  }
  return total(sum);
}
