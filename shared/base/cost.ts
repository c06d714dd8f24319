/** What AWS charges, in US dollars. */
export interface Prices {
  readonly gbSecond: number;
  readonly invocation: number;
  readonly transition: number;
  /** An S3 GET or HEAD. */
  readonly read: number;
  /** An S3 PUT or LIST. */
  readonly write: number;
}

/** For arm64 in us-east-1, before any free tier. The construct's `prices` prop overrides them. */
export const DEFAULT_PRICES: Prices = {
  gbSecond: 0.0000133334,
  invocation: 0.2 / 1e6,
  transition: 0.025 / 1000,
  read: 0.0004 / 1000,
  write: 0.005 / 1000,
};

/** How much of each priced thing was used. */
export type Usage = { readonly [Unit in keyof Prices]?: number };

const UNITS = Object.keys(DEFAULT_PRICES) as (keyof Prices)[];

export const addUsage = (usages: readonly (Usage | undefined)[]): Usage =>
  Object.fromEntries(UNITS.map((unit) => [unit, usages.reduce((sum, usage) => sum + (usage?.[unit] ?? 0), 0)]));

export const costOf = (usage: Usage, prices: Prices): number =>
  UNITS.reduce((usd, unit) => usd + (usage[unit] ?? 0) * prices[unit], 0);

export const formatUsd = (usd: number): string => `$${usd >= 0.1 ? usd.toFixed(2) : usd.toPrecision(2)}`;

/** Rounds up to two significant digits. */
export function roundUpUsd(usd: number): number {
  const step = 10 ** (Math.floor(Math.log10(usd)) - 1);
  return Number((Math.ceil(usd / step) * step).toPrecision(2));
}
