// Builds a random forest as Spark does.
import type { FitContext } from "../../../base/fit-context.ts";
import { Random } from "../../../base/random.ts";
import { SparkTreeGrower, type TrainingSet, type TreeOptions } from "./grower.ts";
import { drawBootstrap, drawSubsample } from "./sampling.ts";
import type { Tree } from "./tree.ts";

/** How often a tree's sample is drawn again if it comes out empty. */
const MAX_DRAWS = 100;

export interface ForestOptions extends TreeOptions {
  readonly numTrees: number;
  readonly bootstrap: boolean;
  readonly subsamplingRate: number;
}

/** A tree's draws depend on the seed and its place alone, so a smaller forest is the start of a larger one. */
export function growForest(training: TrainingSet, options: ForestOptions, context: FitContext): Tree[] {
  const { trees } = context.resumable(() => ({ trees: [] as Tree[] }));
  const grower = new SparkTreeGrower(training, options);
  const draw = options.bootstrap ? drawBootstrap : drawSubsample;
  while (trees.length < options.numTrees) {
    const random = Random.stream(options.seed, trees.length);
    const { sample } = grower;
    // With very few rows, a draw may take none, and such a tree would predict 0.
    for (let tries = 0; tries === 0 || (tries < MAX_DRAWS && !sample.some(Boolean)); tries++)
      draw(sample, options.subsamplingRate, random);
    trees.push(grower.grow(random.nextBits()));
    context.pausePoint();
  }
  return trees;
}
