// Random draws inside a tree, by SplitMix64 (Steele, Lea and Flood, 2014). Each tree starts from a key of its own.
let state: u64 = 0;

export function startDraws(key: u32): void {
  state = u64(key) << 32;
}

/** Uniform among 0 to `bound` - 1. */
export function drawBelow(bound: u32): u32 {
  state += 0x9e3779b97f4a7c15;
  let mixed = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  return u32(((mixed >> 32) * u64(bound)) >> 32);
}
