// The sigmoid activation of Spark's multilayer perceptron, and its gradient.
import { exp, ones } from "./exp-log";
import { bytes, pairAt } from "./lanes";

export function sigmoid(values: usize, count: i32): void {
  for (let at = values, end = values + bytes(count); at < end; at += 16) {
    const value = pairAt(at);
    const odds = exp(f64x2.neg(f64x2.abs(value)));
    const share = f64x2.div(v128.bitselect(odds, ones(), f64x2.lt(value, f64x2.splat(0))), f64x2.add(ones(), odds));
    // exp turns NaN into 0, so a mask of all ones puts it back.
    v128.store(at, v128.or(share, f64x2.ne(value, value)));
  }
}

export function sigmoidGradients(outputs: usize, outputGradients: usize, count: i32): void {
  for (let at: usize = 0, end = bytes(count); at < end; at += 16) {
    const output = pairAt(outputs + at);
    v128.store(outputs + at, f64x2.mul(f64x2.mul(output, f64x2.sub(ones(), output)), pairAt(outputGradients + at)));
  }
}
