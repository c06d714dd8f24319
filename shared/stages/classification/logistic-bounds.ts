// The bounds that a LogisticRegression may put on its coefficients and intercepts.
import { InputError } from "../../base/errors.ts";
import { counted } from "../../base/wording.ts";
import type { LinearObjective } from "../../numeric/spark/linear/linear-objective.ts";
import type { OccurringFeatures } from "../../numeric/spark/linear/occurring-features.ts";
import type { Bounds } from "../../numeric/spark/optimize/minimize.ts";
import { param } from "../../params/spec.ts";
import type { Settings } from "../../pipeline/declare.ts";
import { matrixParam, vectorParam } from "../linalg-params.ts";

const bound = param.number("", { nonFinite: true, rule: { says: "not NaN", holds: (value) => !Number.isNaN(value) } });

const ROWS = "one list for a binomial model, or one for each class, with a number for each feature";
const COUNT = "one number for a binomial model, or one for each class";

export const boundParams = {
  lowerBoundsOnCoefficients: matrixParam(`The least that each coefficient may be: ${ROWS}.`, bound),
  upperBoundsOnCoefficients: matrixParam(`The most that each coefficient may be: ${ROWS}.`, bound),
  lowerBoundsOnIntercepts: vectorParam(`The least that each intercept may be: ${COUNT}.`, bound),
  upperBoundsOnIntercepts: vectorParam(`The most that each intercept may be: ${COUNT}.`, bound),
};

type BoundSettings = Settings<typeof boundParams>;

const NAMES = Object.keys(boundParams) as (keyof BoundSettings)[];

export const hasBounds = (settings: BoundSettings): boolean => NAMES.some((name) => settings[name]);

export const boundsIntercepts = ({
  lowerBoundsOnIntercepts = [],
  upperBoundsOnIntercepts = [],
}: BoundSettings): boolean => [...lowerBoundsOnIntercepts, ...upperBoundsOnIntercepts].some(Number.isFinite);

/** The rules that need no data. */
export function checkBounds(settings: BoundSettings & { elasticNetParam: number; fitIntercept: boolean }): void {
  if (hasBounds(settings) && settings.elasticNetParam !== 0) {
    throw new InputError(
      `bounds go with an L2 penalty only. Set elasticNetParam to 0, not ${settings.elasticNetParam}.`,
    );
  }
  if (!settings.fitIntercept && (settings.lowerBoundsOnIntercepts || settings.upperBoundsOnIntercepts)) {
    throw new InputError(
      "there are bounds on the intercepts, but fitIntercept is false. Drop them, or set it to true.",
    );
  }
  for (const part of ["Coefficients", "Intercepts"] as const) {
    const [lower, upper] = [
      settings[`lowerBoundsOn${part}`]?.flat() ?? [],
      settings[`upperBoundsOn${part}`]?.flat() ?? [],
    ];
    if (lower.includes(Infinity) || upper.includes(-Infinity) || lower.some((least, at) => least > upper[at])) {
      throw new InputError(
        `lowerBoundsOn${part} and upperBoundsOn${part} leave no room. Keep each lower bound at or below its upper one.`,
      );
    }
  }
}

function checkShapes(settings: BoundSettings, scores: number, numFeatures: number): void {
  for (const name of NAMES) {
    const given: readonly (number | readonly number[])[] | undefined = settings[name];
    if (
      !given ||
      (given.length === scores && given.every((row) => typeof row === "number" || row.length === numFeatures))
    )
      continue;
    const numbers = (count: number) => counted(count, "number");
    const shape = name.endsWith("Intercepts")
      ? numbers(scores)
      : `${counted(scores, "list")} of ${numbers(numFeatures)}`;
    throw new InputError(`${name} does not fit these features and classes. Give it ${shape}.`);
  }
}

/** The bounds on the objective's variables, which are coefficients of standardized features. */
export function variableBounds(
  settings: BoundSettings,
  linear: LinearObjective,
  { slots, fullSize }: OccurringFeatures,
  scores: number,
): Bounds {
  checkShapes(settings, scores, fullSize);
  const { deviation } = linear.moments;
  const side = (name: "lower" | "upper", none: number) =>
    new Float64Array(linear.size).map((_, at) => {
      const [slot, score] = [Math.floor(at / scores), at % scores];
      if (at >= linear.firstIntercept) return settings[`${name}BoundsOnIntercepts`]?.[score] ?? none;
      return (
        deviation[slot] && (settings[`${name}BoundsOnCoefficients`]?.[score][slots[slot]] ?? none) * deviation[slot]
      );
    });
  return { lower: side("lower", -Infinity), upper: side("upper", Infinity) };
}
