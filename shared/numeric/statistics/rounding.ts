// Tells a real spread of values from one that is only floating-point rounding.

/** A few dozen units in the last place: what a short chain of arithmetic, or printing 15 digits, leaves. */
const ROUNDING = 1e-14;

/** Whether numbers from `min` to `max` differ by no more than rounding does, as 0.3 and 0.1 + 0.2. */
export const isConstantToRounding = (min: number, max: number): boolean =>
  max - min <= ROUNDING * Math.max(Math.abs(min), Math.abs(max));
