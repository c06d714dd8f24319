// Word vectors by the skip-gram model with a hierarchical softmax (Mikolov and others, 2013). The draws, the learning
// rate and the sigmoid's table are Spark's on one partition.
import type { FitContext } from "../../base/fit-context.ts";
import { JavaRandom } from "../../base/java-random.ts";

/** Beyond this score, a decision counts as certain and teaches nothing. */
const MAX_SCORE = 6;
const SIGMOID_STEPS = 1000;
/** Spark's whole-number division, which leaves the table's last steps unused. */
const STEPS_PER_UNIT = Math.floor(SIGMOID_STEPS / MAX_SCORE) / 2;
const WORDS_PER_RATE = 10_000;
const MIN_RATE_SHARE = 1e-4;

export interface Corpus {
  /** How often each word occurs, in descending order. */
  readonly counts: readonly number[];
  /** Sentence `i` is the words from `offsets[i]` up to `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  readonly words: Int32Array;
}

interface SkipGramOptions {
  readonly vectorSize: number;
  readonly windowSize: number;
  readonly maxIter: number;
  readonly stepSize: number;
  readonly seed: number;
}

/** For each word, the inner nodes of a Huffman tree from the root down: twice the node, plus the branch taken. */
function huffmanPaths(wordCounts: readonly number[]): Int32Array[] {
  const size = wordCounts.length;
  const counts = new Float64Array(2 * size).fill(Infinity);
  counts.set(wordCounts);
  const steps = new Int32Array(2 * size);
  // Leaves and inner nodes are each in order already, so the rarest is at the head of one of the two.
  let [leaf, inner] = [size - 1, size];
  const rarest = () => (leaf >= 0 && counts[leaf] < counts[inner] ? leaf-- : inner++);
  for (let node = 0; node < size - 1; node++) {
    const [first, second] = [rarest(), rarest()];
    counts[size + node] = counts[first] + counts[second];
    [steps[first], steps[second]] = [2 * node, 2 * node + 1];
  }
  return wordCounts.map((_, word) => {
    const path: number[] = [];
    for (let at = word; at < 2 * size - 2; at = size + (steps[at] >> 1)) path.push(steps[at]);
    return Int32Array.from(path.reverse());
  });
}

class SkipGram {
  private readonly change: Float32Array;
  private readonly sigmoid = Float32Array.from({ length: SIGMOID_STEPS }, (_, step) => {
    const odds = Math.exp(((2 * step) / SIGMOID_STEPS - 1) * MAX_SCORE);
    return odds / (odds + 1);
  });

  constructor(
    private readonly wordVectors: Float32Array,
    private readonly nodeVectors: Float32Array,
    private readonly size: number,
  ) {
    this.change = new Float32Array(size);
  }

  /** One step towards `neighbour` foretelling the word at the end of `path`. */
  learn(neighbour: number, path: Int32Array, rate: number): void {
    const { wordVectors, nodeVectors, size, change, sigmoid } = this;
    const word = neighbour * size;
    change.fill(0);
    for (let depth = 0; depth < path.length; depth++) {
      const node = (path[depth] >> 1) * size;
      let score = 0;
      for (let at = 0; at < size; at++) score += wordVectors[word + at] * nodeVectors[node + at];
      if (!(Math.abs(score) < MAX_SCORE)) continue;
      const step = Math.floor(Math.fround(Math.fround(score) + MAX_SCORE) * STEPS_PER_UNIT);
      const gradient = Math.fround((1 - (path[depth] & 1) - sigmoid[step]) * rate);
      for (let at = 0; at < size; at++) {
        const weight = nodeVectors[node + at];
        change[at] += gradient * weight;
        nodeVectors[node + at] = weight + gradient * wordVectors[word + at];
      }
    }
    for (let at = 0; at < size; at++) wordVectors[word + at] += change[at];
  }
}

/** Each word's vector, one after another. */
export function fitSkipGram(
  { counts, offsets, words }: Corpus,
  options: SkipGramOptions,
  context: FitContext,
): Float32Array {
  const { vectorSize, windowSize, maxIter, stepSize, seed } = options;
  const state = context.resumable(() => {
    const random = JavaRandom.xorShift(seed);
    const nodeVectors = new Float32Array(counts.length * vectorSize);
    const wordVectors = nodeVectors.map(() => (random.nextFloat() - 0.5) / vectorSize);
    return { wordVectors, nodeVectors, pass: 0, sentence: 0 };
  });
  const model = new SkipGram(state.wordVectors, state.nodeVectors, vectorSize);
  const paths = huffmanPaths(counts);
  while (state.pass < maxIter) {
    const random = JavaRandom.xorShift(BigInt(seed) ^ BigInt((1 << 16) ^ ((-state.pass - 2) << 8)));
    // A fit pauses only where the rate changes. To go on, it draws again what it had drawn by then.
    let rateSetAt = offsets[state.sentence];
    for (let at = 0; at < rateSetAt; at++) random.nextBelow(windowSize);
    for (; state.sentence < offsets.length - 1; state.sentence++) {
      const [start, end] = [offsets[state.sentence], offsets[state.sentence + 1]];
      if (start - rateSetAt > WORDS_PER_RATE) {
        rateSetAt = start;
        context.pausePoint();
      }
      // Spark starts each pass at the full rate.
      const progress = rateSetAt === 0 ? 0 : (state.pass * words.length + rateSetAt) / (maxIter * words.length + 2);
      const rate = stepSize * Math.max(1 - progress, MIN_RATE_SHARE);
      for (let at = start; at < end; at++) {
        const reach = windowSize - random.nextBelow(windowSize);
        for (let other = Math.max(at - reach, start); other <= at + reach && other < end; other++)
          if (other !== at) model.learn(words[other], paths[words[at]], rate);
      }
    }
    state.pass++;
    state.sentence = 0;
    context.pausePoint();
  }
  return state.wordVectors;
}
