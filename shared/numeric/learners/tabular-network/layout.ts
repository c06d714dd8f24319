// Where a tabular network keeps each input, unit and weight.
//
//   numbers ─► waves ──────┐
//   categories ─► one-hot  ├─► a learnt scale for each input ─► hidden layers ─► scores
//              or embedding┘
import { roundUp } from "../neural-network/layers.ts";
import type { SlotEncoding } from "./inputs.ts";
import { INPUTS_PER_NUMBER, PANEL, WAVE_FLOATS } from "./kernels.ts";

/** Up to this many categories are one-hot encoded. More get a learnt embedding of this size. */
export const EMBEDDING_SIZE = 8;

/** All that a network's shape follows from. */
export interface Architecture {
  readonly encodings: readonly SlotEncoding[];
  readonly numWaves: number;
  readonly hiddenLayers: readonly number[];
  /** One for a number or for two classes, and otherwise one for each class. */
  readonly numScores: number;
}

/** A run of the network's weights. */
export interface Span {
  readonly first: number;
  readonly count: number;
}

/** A slot of the features, and the first of the inputs that it feeds. */
export interface Feed {
  readonly slot: number;
  readonly input: number;
}

export interface Layer {
  /** Padded to whole panels. */
  readonly inputs: number;
  readonly outputs: number;
  /** Without the padding. */
  readonly usedInputs: number;
  readonly usedOutputs: number;
  readonly matrix: Span;
  readonly biases: Span;
  /** Places among one row's units. */
  readonly firstInput: number;
  readonly firstOutput: number;
}

export interface Layout {
  /** The first `numEmbedded` have waves. */
  readonly numbers: readonly Feed[];
  readonly numEmbedded: number;
  readonly missingMarks: readonly Feed[];
  readonly oneHots: readonly (Feed & { readonly categories: number })[];
  /** `table` is the first weight of the slot's embeddings. */
  readonly embeddings: readonly (Feed & { readonly table: number })[];
  readonly waves: Span;
  readonly tables: Span;
  readonly scales: Span;
  readonly layers: readonly Layer[];
  readonly numWeights: number;
  readonly numUnits: number;
}

export function layoutOf({ encodings, numWaves, hiddenLayers, numScores }: Architecture): Layout {
  let [numInputs, numWeights] = [0, 0];
  const feeds = (test: (encoding: SlotEncoding) => boolean, width: (encoding: SlotEncoding) => number) =>
    encodings.flatMap((encoding, slot) => {
      if (!test(encoding)) return [];
      numInputs += width(encoding);
      return [{ slot, input: numInputs - width(encoding), categories: encoding.categories }];
    });
  const reserve = (count: number): Span => {
    const span = { first: numWeights, count: roundUp(count, PANEL) };
    numWeights += span.count;
    return span;
  };

  const hasWaves = ({ knots, isFlag }: SlotEncoding) => numWaves > 0 && knots.length > 0 && !isFlag;
  const isPlain = (encoding: SlotEncoding) => encoding.knots.length > 0 && !hasWaves(encoding);
  const isOneHot = ({ categories }: SlotEncoding) => categories > 0 && categories <= EMBEDDING_SIZE;
  const embedded = feeds(hasWaves, () => INPUTS_PER_NUMBER);
  const plain = feeds(isPlain, () => 1);
  const missingMarks = feeds(
    ({ marksMissing }) => marksMissing,
    () => 1,
  );
  const oneHots = feeds(isOneHot, ({ categories }) => categories);
  const looked = feeds(
    ({ categories }) => categories > EMBEDDING_SIZE,
    () => EMBEDDING_SIZE,
  );

  const waves = reserve(embedded.length * numWaves * WAVE_FLOATS);
  const firstTable = numWeights;
  // The last embedding of each table is for rare and unknown categories.
  const embeddings = looked.map((feed) => ({ ...feed, table: reserve((feed.categories + 1) * EMBEDDING_SIZE).first }));
  const tables = { first: firstTable, count: numWeights - firstTable };
  const sizes = [Math.max(numInputs, 1), ...hiddenLayers, numScores];
  let numUnits = roundUp(sizes[0], PANEL);
  const scales = reserve(numUnits);
  const layers = sizes.slice(1).map((usedOutputs, at) => {
    const [inputs, outputs] = [roundUp(sizes[at], PANEL), roundUp(usedOutputs, PANEL)];
    const places = { firstInput: numUnits - inputs, firstOutput: numUnits };
    numUnits += outputs;
    const [matrix, biases] = [reserve(inputs * outputs), reserve(outputs)];
    return { inputs, outputs, usedInputs: sizes[at], usedOutputs, matrix, biases, ...places };
  });
  const inputs = { numbers: [...embedded, ...plain], numEmbedded: embedded.length, missingMarks, oneHots, embeddings };
  return { ...inputs, waves, tables, scales, layers, numWeights, numUnits };
}
