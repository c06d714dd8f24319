// L-BFGS's two-loop recursion (Nocedal, 1980).
import { addScaled, dot, scale } from "./vectors";

// A remembered step takes four doubles: its address, that of its change in gradient, their dot product, and a spare.
const STEP_BYTES: usize = 32;
const CHANGE = 8;
const PRODUCT = 16;
const SHARE = 24;

function addressAt(place: usize): usize {
  return usize(load<f64>(place));
}

export function applyCurvature(direction: usize, length: i32, steps: usize, count: i32): bool {
  const end = steps + usize(count) * STEP_BYTES;
  let isSound = true;
  for (let at = steps; at < end; at += STEP_BYTES) {
    const share = dot(addressAt(at), direction, length) / load<f64>(at, PRODUCT);
    store<f64>(at, share, SHARE);
    if (!F64.isFinite(share)) isSound = false;
    addScaled(direction, direction, -share, addressAt(at + CHANGE), length);
  }
  const newest = addressAt(steps + CHANGE);
  scale(direction, load<f64>(steps, PRODUCT) / dot(newest, newest, length), direction, length);
  for (let at = end; at > steps; ) {
    at -= STEP_BYTES;
    const taken = dot(addressAt(at + CHANGE), direction, length) / load<f64>(at, PRODUCT);
    addScaled(direction, direction, load<f64>(at, SHARE) - taken, addressAt(at), length);
  }
  return isSound;
}
