// Fills a block's rows of scores with the intercepts, and sums its rows of gradients.
import { addTo, bytes, pairAt, total } from "./lanes";

export function fillRows(scores: usize, rows: i32, width: i32, intercepts: usize): void {
  const end = scores + bytes(rows * width);
  const step = bytes(max(width, 2));
  for (let lane: usize = 0; lane < step; lane += 16) {
    const pair = width === 1 ? v128.load64_splat(intercepts) : pairAt(intercepts + lane);
    for (let at = scores + lane; at < end; at += step) v128.store(at, pair);
  }
}

export function sumRows(scoreGradients: usize, rows: i32, width: i32, sums: usize): void {
  const end = scoreGradients + bytes(rows * width);
  const step = bytes(max(width, 2));
  for (let lane: usize = 0; lane < step; lane += 16) {
    let sum = f64x2.splat(0);
    for (let at = scoreGradients + lane; at < end; at += step) sum = f64x2.add(sum, pairAt(at));
    if (width === 1) addTo(sums, total(sum));
    else v128.store(sums + lane, f64x2.add(pairAt(sums + lane), sum));
  }
}
