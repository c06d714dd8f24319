import { param } from "../params/spec.ts";

export const relativeError = param.number(
  "How far a quantile's rank may be off, as a share of the rows. 0 gives exact quantiles.",
  { default: 0.001, min: 0, max: 1 },
);
