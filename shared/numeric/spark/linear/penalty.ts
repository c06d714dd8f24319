// Builds the L1 and L2 weights of a linear model's elastic-net penalty.

export interface Penalty {
  readonly regParam: number;
  readonly elasticNetParam?: number;
  /** Whether the penalty is on the coefficients of the standardized features, or on those of the features as given. */
  readonly standardization: boolean;
}

/** What multiplies half the square of each standardized coefficient, and what its absolute value, if anything does. */
export function penaltyWeights(
  { regParam, elasticNetParam = 0, standardization }: Penalty,
  inverseDeviation: Float64Array,
): { l2: Float64Array; l1: Float64Array | undefined } {
  const weights = (strength: number, power: number) =>
    standardization
      ? new Float64Array(inverseDeviation.length).fill(strength)
      : inverseDeviation.map((inverse) => strength * inverse ** power);
  const l1 = regParam * elasticNetParam;
  return { l2: weights(regParam * (1 - elasticNetParam), 2), l1: l1 > 0 ? weights(l1, 1) : undefined };
}

/** Scaling by 0 leaves a constant feature out of the model. */
export function inverses(deviation: Float64Array): Float64Array {
  const inverted = new Float64Array(deviation.length);
  for (let slot = 0; slot < deviation.length; slot++) if (deviation[slot] > 0) inverted[slot] = 1 / deviation[slot];
  return inverted;
}
