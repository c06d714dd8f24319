// A model that averages several fitted pipelines, as a blend does. Its members may have stages in common.

/** Where a model's answers are in its output. */
export interface AnswerSource {
  readonly column: string;
  /** The column holds a classifier's raw scores, whose softmax stands in for the probabilities that it lacks. */
  readonly isRaw: boolean;
}

/** One fitted pipeline of a blend. */
export interface BlendMember extends AnswerSource {
  /** Its stages in order, as places in the blend's `stages`. */
  readonly path: readonly number[];
  readonly weight: number;
  /** The blend's class for each of the member's, or -1. It is [0] where numbers are predicted. */
  readonly slots: readonly number[];
}

/**
 * A linear model over the members' answers. For numbers it gives `intercepts[0] + Σ weights[m] × answer[m]`. For
 * classes it gives the softmax of `intercepts[c] + Σ weights[m] × log(probability[m][c])`.
 */
export interface SecondLayer {
  /** One for each candidate in the blend, whose answer is the mean of its folds' models. */
  readonly weights: readonly number[];
  readonly intercepts: readonly number[];
  /** How much of the blend's answer is the layer's. The rest is the weighted mean's. */
  readonly share: number;
  /** A smaller probability counts as this. */
  readonly minProbability: number;
}

export interface Members<Stage> {
  /** Every fitted stage once, however many members run it. */
  readonly stages: readonly Stage[];
  readonly members: readonly BlendMember[];
  /** Columns that stages ahead of the blend make, and that members make again in their own way. */
  readonly hiddenCols: readonly string[];
  readonly secondLayer?: SecondLayer;
}

/** Which of the second layer's weights is a model's. Each candidate has the same number of models, listed together. */
export const layerInputOf = ({ members, secondLayer }: Members<unknown>, member: BlendMember): number =>
  Math.floor((members.indexOf(member) * (secondLayer?.weights.length ?? 0)) / members.length);

/** Takes `input` through each member's stages. What members begin with in common runs once. */
export function forEachMember<Stage, T>(
  { stages, members }: Members<Stage>,
  input: T,
  step: (value: T, stage: Stage) => T,
  visit: (output: T, member: BlendMember) => void,
): void {
  const descend = (value: T, sharing: readonly BlendMember[], depth: number) => {
    for (const next of new Set(sharing.map(({ path }) => path.at(depth)))) {
      const branch = sharing.filter(({ path }) => path.at(depth) === next);
      if (next === undefined) for (const member of branch) visit(value, member);
      else descend(step(value, stages[next]), branch, depth + 1);
    }
  };
  descend(input, members, 0);
}
