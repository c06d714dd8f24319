// Defines the link functions of generalized linear models.
import { normalCdf, normalDensity, normalQuantile } from "../../../statistics/normal-distribution.ts";

/** Ties the mean of the label to the linear score. */
export interface Link {
  scoreOf(mean: number): number;
  meanOf(score: number): number;
  /** The derivative of `scoreOf`. */
  derivativeAt(mean: number): number;
}

export const LINK_NAMES = ["identity", "log", "inverse", "sqrt", "logit", "probit", "cloglog"] as const;
export type LinkName = (typeof LINK_NAMES)[number];

export const LINKS: Readonly<Record<LinkName, Link>> = {
  identity: { scoreOf: (mean) => mean, meanOf: (score) => score, derivativeAt: () => 1 },
  log: { scoreOf: Math.log, meanOf: Math.exp, derivativeAt: (mean) => 1 / mean },
  inverse: { scoreOf: (mean) => 1 / mean, meanOf: (score) => 1 / score, derivativeAt: (mean) => -1 / (mean * mean) },
  sqrt: { scoreOf: Math.sqrt, meanOf: (score) => score * score, derivativeAt: (mean) => 0.5 / Math.sqrt(mean) },
  logit: {
    scoreOf: (mean) => Math.log(mean / (1 - mean)),
    meanOf: (score) => 1 / (1 + Math.exp(-score)),
    derivativeAt: (mean) => 1 / (mean * (1 - mean)),
  },
  probit: {
    scoreOf: normalQuantile,
    meanOf: normalCdf,
    derivativeAt: (mean) => 1 / normalDensity(normalQuantile(mean)),
  },
  cloglog: {
    scoreOf: (mean) => Math.log(-Math.log1p(-mean)),
    meanOf: (score) => -Math.expm1(-Math.exp(score)),
    derivativeAt: (mean) => 1 / ((mean - 1) * Math.log1p(-mean)),
  },
};

export function powerLink(power: number): Link {
  if (power === 0) return LINKS.log;
  if (power === 1) return LINKS.identity;
  return {
    scoreOf: (mean) => mean ** power,
    meanOf: (score) => score ** (1 / power),
    derivativeAt: (mean) => power * mean ** (power - 1),
  };
}
