// Converts between the coefficients of standardized features, `scores` to a slot, and those of the features as given,
// `width` to a slot.
import { bytes } from "./lanes";

export function unstandardize(
  variables: usize,
  scales: usize,
  centres: usize,
  slots: i32,
  scores: i32,
  width: i32,
  coefficients: usize,
  intercepts: usize,
): void {
  for (let score: usize = 0; score < bytes(scores); score += 8) {
    let intercept = load<f64>(intercepts + score);
    let variable = variables + score;
    let own = coefficients + score;
    for (let slot: usize = 0; slot < bytes(slots); slot += 8, variable += bytes(scores), own += bytes(width)) {
      const coefficient = load<f64>(variable) * load<f64>(scales + slot);
      store<f64>(own, coefficient);
      intercept -= coefficient * load<f64>(centres + slot);
    }
    store<f64>(intercepts + score, intercept);
  }
}

export function standardizeGradient(
  variables: usize,
  scales: usize,
  centres: usize,
  slots: i32,
  scores: i32,
  width: i32,
  gradient: usize,
  interceptGradient: usize,
  share: f64,
  ridges: usize,
): f64 {
  let penalty: f64 = 0;
  for (let score: usize = 0; score < bytes(scores); score += 8) {
    const interceptDerivative = load<f64>(interceptGradient + score);
    let variable = variables + score;
    let own = gradient + score;
    for (let slot: usize = 0; slot < bytes(slots); slot += 8, variable += bytes(scores), own += bytes(width)) {
      const value = load<f64>(variable);
      const pull = load<f64>(ridges + slot) * value;
      const derivative = load<f64>(own) - load<f64>(centres + slot) * interceptDerivative;
      store<f64>(variable, derivative * load<f64>(scales + slot) * share + pull);
      penalty += pull * value;
    }
  }
  return penalty / 2;
}
