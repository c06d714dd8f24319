// Each loss's gradient and hessian, four rows at a time in single precision, and their quantisation to packed sums.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { labels, loss, lossParam, numOutputs, numRows, paddedRows, scores, weights } from "./problem";
import { roundUp } from "./records";
import { CELL_BYTES, setUnits } from "./sums";

export enum Loss {
  Squared = 0,
  Absolute = 1,
  Huber = 2,
  Quantile = 3,
  Poisson = 4,
  /** With a variance power of 2 it is the gamma loss. */
  Tweedie = 5,
  Logistic = 6,
  Softmax = 7,
}

/** What the sizes of all rows' gradients add up to once quantised. It is below 2^31, to leave room for rounding. */
const QUANTISED_TOTAL: f64 = 1.5 * 1073741824;
/** Keeps the scale of quantisation finite when every gradient is 0. */
const MIN_TOTAL: f64 = 1e-25;
/** Poisson's hessian is taken this many times larger, e^0.7, to keep early steps from overshooting. */
const POISSON_DAMPING: f32 = 2.0137527;
/** Partial sums are moved to double precision after this many rows. */
const BLOCK_ROWS: u32 = 256;

// Loading a constant is cheaper than building a vector of it, which V8 would do on each turn of a loop.
const ONE = memory.data<f32>([1]);
const EXP_RANGE = memory.data<f32>([-50, 50]);
const LOG2_E = memory.data<f32>([f32(Math.LOG2E)]);
/** 1.5 × 2^23. Added to a small number, it rounds it and leaves the whole number in the low bits. */
const ROUNDER = memory.data<f32>([12582912]);
/** ln(2)^n / n!, for n from 1 to 6. */
const EXP2_SERIES = memory.data<f32>([f32(Math.LN2), 0.2402265, 0.05550411, 0.009618129, 0.001333356, 0.0001540353]);

/** A packed sum for each training row. */
export let rowSums: usize = 0;
/** f32 by output, then row. */
let probabilities: usize = 0;

export function prepareGradients(): void {
  rowSums = reserve(f64(roundUp(numRows, 4)) * CELL_BYTES);
  if (loss === Loss.Softmax) probabilities = reserve(f64(roundUp(numRows, 4)) * numOutputs * 4);
}

function splatAt(address: usize): v128 {
  return v128.load32_splat(address);
}

function multiplyAdd(a: v128, b: v128, address: usize): v128 {
  return f32x4.add(f32x4.mul(a, b), splatAt(address));
}

function exp(x: v128): v128 {
  const power = f32x4.mul(f32x4.pmin(f32x4.pmax(x, splatAt(EXP_RANGE)), splatAt(EXP_RANGE + 4)), splatAt(LOG2_E));
  const rounded = f32x4.add(power, splatAt(ROUNDER));
  const rest = f32x4.sub(power, f32x4.sub(rounded, splatAt(ROUNDER)));
  let series = multiplyAdd(splatAt(EXP2_SERIES + 20), rest, EXP2_SERIES + 16);
  series = multiplyAdd(multiplyAdd(series, rest, EXP2_SERIES + 12), rest, EXP2_SERIES + 8);
  series = multiplyAdd(multiplyAdd(series, rest, EXP2_SERIES + 4), rest, EXP2_SERIES);
  return i32x4.add(multiplyAdd(series, rest, ONE), i32x4.shl(rounded, 23));
}

function fourScores(address: usize): v128 {
  const low = f32x4.demote_f64x2_zero(v128.load(address));
  return v128.shuffle<f64>(low, f32x4.demote_f64x2_zero(v128.load(address, 16)), 0, 2);
}

/** Call once in each iteration of the softmax loss, as all its trees start from the same scores. */
export function setProbabilities(): void {
  const stride = roundUp(numRows, 4) * 4;
  const scoreStride = paddedRows * 8;
  const end = probabilities + numOutputs * stride;
  for (let offset: u32 = 0; offset < stride; offset += 16) {
    const first = probabilities + offset;
    let score = scores + 2 * offset;
    let largest = fourScores(score);
    for (let at = first; at < end; at += stride, score += scoreStride) {
      const four = fourScores(score);
      v128.store(at, four);
      largest = f32x4.pmax(largest, four);
    }
    let total = f32x4.splat(0);
    for (let at = first; at < end; at += stride) {
      const share = exp(f32x4.sub(v128.load(at), largest));
      v128.store(at, share);
      total = f32x4.add(total, share);
    }
    const inverse = f32x4.div(splatAt(ONE), total);
    for (let at = first; at < end; at += stride) v128.store(at, f32x4.mul(v128.load(at), inverse));
  }
}

function sumOfLanes(four: v128): f64 {
  const low = f64(f32x4.extract_lane(four, 0)) + f32x4.extract_lane(four, 1);
  return low + f32x4.extract_lane(four, 2) + f32x4.extract_lane(four, 3);
}

let gradientTotal: f64 = 0;
let hessianTotal: f64 = 0;

/** Writes four gradients and then their four hessians, in the place of those rows' sums. */
function differentiate(kind: Loss, output: u32, from: u32, to: u32): void {
  const one = splatAt(ONE);
  const param = f32x4.splat(kind === Loss.Softmax ? f32(numOutputs) / f32(numOutputs - 1) : f32(lossParam));
  const ownClass = f32x4.splat(f32(output));
  const ownProbabilities = probabilities + output * roundUp(numRows, 4) * 4;
  const firstScore = scores;
  const firstLabel = labels;
  const firstWeight = weights;
  const firstSum = rowSums;
  let gradients = f32x4.splat(0);
  let hessians = gradients;
  for (let offset = from * 4; offset < to * 4; offset += 16) {
    const label = v128.load(firstLabel + offset);
    const score = kind === Loss.Softmax ? v128.load(ownProbabilities + offset) : fourScores(firstScore + 2 * offset);
    let gradient = f32x4.sub(score, label);
    let hessian = one;
    if (kind === Loss.Logistic) {
      const odds = exp(score);
      const negative = f32x4.div(one, f32x4.add(one, odds));
      const positive = f32x4.mul(odds, negative);
      gradient = v128.bitselect(f32x4.neg(negative), positive, f32x4.eq(label, one));
      hessian = f32x4.mul(positive, negative);
    } else if (kind === Loss.Softmax) {
      gradient = f32x4.sub(score, v128.and(one, f32x4.eq(label, ownClass)));
      hessian = f32x4.mul(f32x4.mul(param, score), f32x4.sub(one, score));
    } else if (kind === Loss.Absolute) {
      gradient = f32x4.sub(v128.and(one, f32x4.gt(score, label)), v128.and(one, f32x4.lt(score, label)));
    } else if (kind === Loss.Huber) {
      gradient = f32x4.pmin(f32x4.pmax(gradient, f32x4.neg(param)), param);
    } else if (kind === Loss.Quantile) {
      // A row that is hit exactly pulls neither way, or a fit that starts at the highest label would never split.
      gradient = v128.and(f32x4.sub(v128.and(one, f32x4.gt(score, label)), param), f32x4.ne(score, label));
    } else if (kind === Loss.Poisson) {
      const mean = exp(score);
      gradient = f32x4.sub(mean, label);
      hessian = f32x4.mul(mean, f32x4.splat(POISSON_DAMPING));
    } else if (kind === Loss.Tweedie) {
      const lowPower = f32x4.sub(one, param);
      const highPower = f32x4.add(one, lowPower);
      const observed = f32x4.mul(label, exp(f32x4.mul(lowPower, score)));
      const expected = exp(f32x4.mul(highPower, score));
      gradient = f32x4.sub(expected, observed);
      hessian = f32x4.sub(f32x4.mul(highPower, expected), f32x4.mul(lowPower, observed));
    }
    if (firstWeight) {
      const weight = v128.load(firstWeight + offset);
      gradient = f32x4.mul(gradient, weight);
      hessian = f32x4.mul(hessian, weight);
    }
    v128.store(firstSum + 2 * offset, gradient);
    v128.store(firstSum + 2 * offset, hessian, 16);
    gradients = f32x4.add(gradients, f32x4.abs(gradient));
    hessians = f32x4.add(hessians, hessian);
  }
  gradientTotal += sumOfLanes(gradients);
  hessianTotal += sumOfLanes(hessians);
}

/** The commonest losses are compiled apart, without the tests for the others. */
function differentiateBlock(output: u32, from: u32, to: u32): void {
  if (loss === Loss.Squared) inline.always(differentiate(Loss.Squared, output, from, to));
  else if (loss === Loss.Logistic) inline.always(differentiate(Loss.Logistic, output, from, to));
  else if (loss === Loss.Softmax) inline.always(differentiate(Loss.Softmax, output, from, to));
  else differentiate(loss, output, from, to);
}

function quantise(four: v128, scale: v128): v128 {
  return i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(four, scale)));
}

/** Fills `rowSums` for one output's next tree. Every row gets a hessian of 1 or more, so only an empty cell sums to 0. */
export function setGradients(output: u32): void {
  const count = roundUp(numRows, 4);
  gradientTotal = 0;
  hessianTotal = 0;
  for (let from: u32 = 0; from < count; from += BLOCK_ROWS) {
    differentiateBlock(output, from, min(from + BLOCK_ROWS, count));
  }
  const gradientScale = f32(QUANTISED_TOTAL / max(gradientTotal, MIN_TOTAL));
  // A power of two, so that a hessian of 1 is not rounded.
  const hessianScale = reinterpret<f32>(
    reinterpret<u32>(f32(QUANTISED_TOTAL / max(hessianTotal, MIN_TOTAL))) & 0x7f800000,
  );
  setUnits(1 / f64(gradientScale), 1 / f64(hessianScale));

  const gradientScales = f32x4.splat(gradientScale);
  const hessianScales = f32x4.splat(hessianScale);
  const least = i32x4.splat(1);
  for (let at = rowSums, end = rowSums + count * CELL_BYTES; at < end; at += 4 * CELL_BYTES) {
    const gradients = quantise(v128.load(at), gradientScales);
    const hessians = i32x4.max_s(quantise(v128.load(at, 16), hessianScales), least);
    v128.store(at, v128.shuffle<i32>(hessians, gradients, 0, 4, 1, 5));
    v128.store(at, v128.shuffle<i32>(hessians, gradients, 2, 6, 3, 7), 16);
  }
}
