// Periodic embeddings of numbers (Gorishniy, Rubachev and Babenko, 2022). A wave here is made of parabolas, one for each
// half period: it is within 6% of a sine, far cheaper, and rounds alike on every processor.
// ../../learners/tabular-network/kernels.ts has the contract of each kernel.
import { plusFloatProduct, totalOfLanes } from "./float-panels";

/** A wave's frequency, its phase, and its weight in each of the three mixtures. */
const WAVE_BYTES: usize = 20;
/** `r (1/2 - |r|)` peaks at 1/16. */
const AMPLITUDE: f32 = 16;

/** Where in its period the wave is at x, from -1/2 to 1/2. */
function placeInPeriod(x: v128, frequency: v128, phase: v128): v128 {
  const turns = plusFloatProduct(phase, frequency, x);
  return f32x4.sub(turns, f32x4.nearest(turns));
}

export function embedPeriodic(inputs: usize, waves: usize, numbers: usize, numWaves: usize, batch: usize): void {
  const half = f32x4.splat(0.5);
  const amplitude = f32x4.splat(AMPLITUDE);
  const line = batch * 4;
  for (let number: usize = 0; number < numbers; number++) {
    const first = waves + number * numWaves * WAVE_BYTES;
    const end = first + numWaves * WAVE_BYTES;
    const values = inputs + 4 * number * line;
    for (let at = values; at < values + line; at += 16) {
      const x = v128.load(at);
      let mixture0 = f32x4.splat(0);
      let mixture1 = mixture0;
      let mixture2 = mixture0;
      for (let wave = first; wave < end; wave += WAVE_BYTES) {
        const place = placeInPeriod(x, v128.load32_splat(wave), v128.load32_splat(wave, 4));
        const height = f32x4.mul(place, f32x4.sub(half, f32x4.abs(place)));
        mixture0 = plusFloatProduct(mixture0, height, v128.load32_splat(wave, 8));
        mixture1 = plusFloatProduct(mixture1, height, v128.load32_splat(wave, 12));
        mixture2 = plusFloatProduct(mixture2, height, v128.load32_splat(wave, 16));
      }
      v128.store(at + line, f32x4.mul(amplitude, mixture0));
      v128.store(at + 2 * line, f32x4.mul(amplitude, mixture1));
      v128.store(at + 3 * line, f32x4.mul(amplitude, mixture2));
    }
  }
}

/** The waves are computed again, which is quicker than keeping them from the forward pass. */
export function periodicGradient(
  into: usize,
  inputs: usize,
  inputGradient: usize,
  waves: usize,
  numbers: usize,
  numWaves: usize,
  batch: usize,
): void {
  const half = f32x4.splat(0.5);
  const line = batch * 4;
  for (let number: usize = 0; number < numbers; number++) {
    const values = inputs + 4 * number * line;
    const above = inputGradient + (4 * number + 1) * line;
    for (let index = number * numWaves; index < (number + 1) * numWaves; index++) {
      const wave = waves + index * WAVE_BYTES;
      let ofFrequency = f32x4.splat(0);
      let ofPhase = ofFrequency;
      let ofWeight0 = ofFrequency;
      let ofWeight1 = ofFrequency;
      let ofWeight2 = ofFrequency;
      for (let at: usize = 0; at < line; at += 16) {
        const x = v128.load(values + at);
        const place = placeInPeriod(x, v128.load32_splat(wave), v128.load32_splat(wave, 4));
        const distance = f32x4.abs(place);
        const rest = f32x4.sub(half, distance);
        const height = f32x4.mul(place, rest);
        let gradient = v128.load(above + at);
        ofWeight0 = plusFloatProduct(ofWeight0, gradient, height);
        let ofHeight = f32x4.mul(gradient, v128.load32_splat(wave, 8));
        gradient = v128.load(above + line + at);
        ofWeight1 = plusFloatProduct(ofWeight1, gradient, height);
        ofHeight = plusFloatProduct(ofHeight, gradient, v128.load32_splat(wave, 12));
        gradient = v128.load(above + 2 * line + at);
        ofWeight2 = plusFloatProduct(ofWeight2, gradient, height);
        ofHeight = plusFloatProduct(ofHeight, gradient, v128.load32_splat(wave, 16));
        const ofPlace = f32x4.mul(ofHeight, f32x4.sub(rest, distance));
        ofPhase = f32x4.add(ofPhase, ofPlace);
        ofFrequency = plusFloatProduct(ofFrequency, ofPlace, x);
      }
      const target = into + index * WAVE_BYTES;
      store<f32>(target, AMPLITUDE * totalOfLanes(ofFrequency));
      store<f32>(target, AMPLITUDE * totalOfLanes(ofPhase), 4);
      store<f32>(target, AMPLITUDE * totalOfLanes(ofWeight0), 8);
      store<f32>(target, AMPLITUDE * totalOfLanes(ofWeight1), 12);
      store<f32>(target, AMPLITUDE * totalOfLanes(ofWeight2), 16);
    }
  }
}
