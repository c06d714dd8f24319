import type { Random } from "../../base/random.ts";
import { normalCdf, normalDensity } from "../../numeric/statistics/normal-distribution.ts";
import { valueKey } from "../../pipeline/value-key.ts";
import { type CandidateParams, type Domain, drawFrom, type Grid, isRange, positionOf, valueAt } from "./space.ts";

export const placeIn = (values: readonly unknown[], value: unknown): number => {
  const key = valueKey(value);
  return values.findIndex((other) => other === value || (typeof other === "object" && valueKey(other) === key));
};

/** The kernel density of TPE (Bergstra et al., 2011) over a grid: one bump around each point, in all dimensions at once, and one flat part. */
export class ParzenDensity {
  private readonly dimensions: [string, Domain][];
  private readonly width: number;
  /** The chance that a bump leaves its point's value of a listed param to a fresh draw. */
  private readonly explorationRate: number;

  constructor(
    private readonly grid: Grid,
    private readonly points: readonly CandidateParams[],
  ) {
    this.dimensions = Object.entries(grid);
    this.width = 0.2 * (points.length + 1) ** (-1 / (this.dimensions.length + 4));
    this.explorationRate = 1 / (points.length + 2);
  }

  draw(random: Random): CandidateParams {
    const fresh = drawFrom(this.grid, random);
    const centre = this.points[random.nextInt(this.points.length + 1)];
    const near = (key: string, domain: Domain) => {
      if (centre?.[key] === undefined) return fresh[key];
      if (!isRange(domain)) return random.nextDouble() < this.explorationRate ? fresh[key] : centre[key];
      for (;;) {
        const position = positionOf(domain, centre[key] as number) + this.width * random.nextGaussian();
        if (position >= 0 && position <= 1) return valueAt(domain, position);
      }
    };
    return Object.fromEntries(this.dimensions.map(([key, domain]) => [key, near(key, domain)]));
  }

  /** The density at these params, as a multiple of the uniform density. */
  at(params: CandidateParams): number {
    const bump = (centre: CandidateParams) =>
      this.dimensions.reduce((density, [key, domain]) => density * this.kernel(domain, centre[key], params[key]), 1);
    return this.points.reduce((sum, centre) => sum + bump(centre), 1) / (this.points.length + 1);
  }

  private kernel(domain: Domain, centre: unknown, value: unknown): number {
    // A point has no value for the params of a stage that it did not choose.
    if (centre === undefined) return 1;
    if (!isRange(domain)) {
      return (
        this.explorationRate +
        (placeIn(domain, centre) === placeIn(domain, value) ? (1 - this.explorationRate) * domain.length : 0)
      );
    }
    const middle = positionOf(domain, centre as number);
    const z = (positionOf(domain, value as number) - middle) / this.width;
    const inside = normalCdf((1 - middle) / this.width) - normalCdf(-middle / this.width);
    return normalDensity(z) / (this.width * inside);
  }
}
