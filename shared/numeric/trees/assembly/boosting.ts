import { labels, margins, numRows, targets } from "./problem";

enum Loss {
  Squared = 0,
  Absolute = 1,
  Logistic = 2,
}

/** Sets the targets to the loss's negative gradient at the margins. For the logistic loss, labels are -1 and 1. */
export function setResiduals(loss: Loss): void {
  for (let at: u32 = 0; at < numRows * 8; at += 8) {
    const label = load<f64>(labels + at);
    const margin = load<f64>(margins + at);
    let residual = 2 * (label - margin);
    if (loss === Loss.Absolute) residual = label < margin ? -1 : 1;
    if (loss === Loss.Logistic) residual = (4 * label) / (1 + Math.exp(2 * label * margin));
    store<f64>(targets + at, residual);
  }
}
