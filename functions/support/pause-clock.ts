/** The share of the invocation's time that is kept for saving a fit's state, or for scoring it and writing the result. */
const RESERVED_SHARE = 0.1;
const MIN_RESERVE_MS = 3000;
/** The next iteration may be this many times as slow as the slowest so far. */
const SLOWDOWN = 2;

/** Makes a `Host.shouldPause`: true once one more iteration might not end in time. */
export function pauseClock(remainingMs: () => number): () => boolean {
  let last = remainingMs();
  const reserve = Math.max(MIN_RESERVE_MS, RESERVED_SHARE * last);
  let calls = 0;
  let slowest = 0;
  return () => {
    const remaining = remainingMs();
    // The first stretch includes reading the data, so it counts only until a true iteration has been timed.
    slowest = ++calls <= 2 ? last - remaining : Math.max(slowest, last - remaining);
    last = remaining;
    return remaining < reserve + SLOWDOWN * slowest;
  };
}
