// Defines the distribution families of generalized linear models, and the links that each allows.
import { InputError } from "../../../../base/errors.ts";
import { listOf } from "../../../../base/wording.ts";
import { LINKS, type Link, type LinkName, powerLink } from "./links.ts";

/** How the label is spread about its mean. */
interface Family {
  /** Completes the sentence "labels must be …". */
  readonly labels: string;
  allows(label: number): boolean;
  varianceAt(mean: number): number;
  /** The mean that a fit starts from. */
  guess(label: number, weight: number): number;
  /** The nearest mean that has a finite variance above 0. */
  confine(mean: number): number;
}

export interface Distribution {
  readonly family: Family;
  readonly link: Link;
}

export const FAMILY_NAMES = ["gaussian", "binomial", "poisson", "gamma", "tweedie"] as const;
type FamilyName = (typeof FAMILY_NAMES)[number];

const MIN_MEAN = 1e-16;
const GUESS_FOR_ZERO = 0.1;

const between = (least: number, most: number) => (mean: number) => Math.min(Math.max(mean, least), most);

const GAUSSIAN: Family = {
  labels: "numbers",
  allows: () => true,
  varianceAt: () => 1,
  guess: (label) => label,
  confine: between(-Number.MAX_VALUE, Number.MAX_VALUE),
};

const BINOMIAL: Family = {
  labels: "from 0 to 1",
  allows: (label) => label >= 0 && label <= 1,
  varianceAt: (mean) => mean * (1 - mean),
  guess: (label, weight) => (weight * label + 0.5) / (weight + 1),
  confine: between(MIN_MEAN, 1 - MIN_MEAN),
};

/** The variance is the mean to this power: 1 is Poisson's, and 2 the gamma distribution's. */
function tweedie(power: number): Family {
  if (power === 0) return GAUSSIAN;
  return {
    labels: power < 2 ? "0 or more" : "above 0",
    allows: (label) => label > 0 || (label === 0 && power < 2),
    varianceAt: (mean) => (power === 1 ? mean : mean ** power),
    guess: (label) => (power === 1 ? Math.max(label, GUESS_FOR_ZERO) : label || GUESS_FOR_ZERO),
    confine: between(MIN_MEAN, Number.MAX_VALUE),
  };
}

/** The links that each family allows. The first is its default. */
const LINKS_OF: Record<Exclude<FamilyName, "tweedie">, readonly LinkName[]> = {
  gaussian: ["identity", "log", "inverse"],
  binomial: ["logit", "probit", "cloglog"],
  poisson: ["log", "identity", "sqrt"],
  gamma: ["inverse", "identity", "log"],
};

export const isLeastSquares = ({ family, link }: Distribution): boolean =>
  family === GAUSSIAN && link === LINKS.identity;

export function distributionOf(settings: {
  family: FamilyName;
  link: LinkName | undefined;
  variancePower: number;
  linkPower: number | undefined;
}): Distribution {
  const { family, variancePower, linkPower = 1 - variancePower } = settings;
  if (family === "tweedie") return { family: tweedie(variancePower), link: powerLink(linkPower) };
  const { link = LINKS_OF[family][0] } = settings;
  if (!LINKS_OF[family].includes(link)) {
    throw new InputError(`the ${family} family has no ${link} link. Its links are: ${listOf(LINKS_OF[family])}.`);
  }
  return {
    family: family === "binomial" ? BINOMIAL : tweedie({ gaussian: 0, poisson: 1, gamma: 2 }[family]),
    link: LINKS[link],
  };
}
