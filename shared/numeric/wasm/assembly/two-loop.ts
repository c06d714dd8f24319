// L-BFGS's two-loop recursion (Nocedal, 1980).
import { addScaled, dot, scale } from "./vectors";

/** A remembered step. The caller writes the first three fields as doubles, though two are addresses. */
@unmanaged
class Step {
  step: f64;
  /** The change in gradient over the step. */
  change: f64;
  /** The dot product of those two. */
  product: f64;
  /** What the first loop leaves for the second. */
  share: f64;
}

export function applyCurvature(direction: usize, length: i32, steps: usize, count: i32): bool {
  const end = steps + usize(count) * offsetof<Step>();
  let isSound = true;
  for (let at = steps; at < end; at += offsetof<Step>()) {
    const record = changetype<Step>(at);
    const share = dot(usize(record.step), direction, length) / record.product;
    record.share = share;
    if (!F64.isFinite(share)) isSound = false;
    addScaled(direction, direction, -share, usize(record.change), length);
  }
  const newest = changetype<Step>(steps);
  scale(direction, newest.product / dot(usize(newest.change), usize(newest.change), length), direction, length);
  for (let at = end; at > steps; ) {
    at -= offsetof<Step>();
    const record = changetype<Step>(at);
    const taken = dot(usize(record.change), direction, length) / record.product;
    addScaled(direction, direction, record.share - taken, usize(record.step), length);
  }
  return isSound;
}
