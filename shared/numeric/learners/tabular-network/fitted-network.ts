import { allocateSlots, type VectorColumn } from "../../../frame/column.ts";
import { toDense } from "../../../frame/vector-layout.ts";
import { type ForwardArrays, ForwardPass, forwardLengths } from "./forward.ts";
import { encodeRows } from "./inputs.ts";
import { type FloatSpace, floatSpace } from "./kernels.ts";
import { type Architecture, type Layout, layoutOf } from "./layout.ts";

const SCORING_BATCH = 64;
/** Rows are encoded this many at a time, which bounds the memory that scoring takes. */
const ENCODED_ROWS = 4096;

type ScoringArrays = ForwardArrays | "weights";

/** A blend may hold a hundred networks, and each workspace reserves gigabytes of addresses, so they all score in one. */
let sharedSpace: FloatSpace<ScoringArrays> | undefined;

function spaceFor(layout: Layout): FloatSpace<ScoringArrays> {
  const lengths = { ...forwardLengths(layout, SCORING_BATCH), weights: layout.numWeights };
  const names = Object.keys(lengths) as ScoringArrays[];
  const held = (name: ScoringArrays) => sharedSpace?.floats[name].length ?? 0;
  if (sharedSpace && names.every((name) => held(name) >= lengths[name])) return sharedSpace;
  for (const name of names) lengths[name] = Math.max(lengths[name], held(name));
  sharedSpace = floatSpace(lengths);
  return sharedSpace;
}

/** A fitted tabular network. A row's scores do not depend on the rows beside it. */
export class FittedTabularNetwork {
  private readonly layout: Layout;

  constructor(
    readonly architecture: Architecture,
    readonly weights: Float32Array,
  ) {
    this.layout = layoutOf(architecture);
    if (weights.length !== this.layout.numWeights) throw new RangeError("its weights do not fit its layers");
  }

  /** About each number's median, and each slot's first category, which a TableEncoder makes the commonest. */
  get typicalFeatures(): Float64Array {
    return Float64Array.from(this.architecture.encodings, ({ knots, scaled }) => {
      const distances = scaled.map(Math.abs);
      return knots[distances.indexOf(Math.min(...distances))] ?? 0;
    });
  }

  /** One array for each score. */
  scores(column: VectorColumn): Float64Array[] {
    const features = toDense(column);
    const { architecture, layout } = this;
    const space = spaceFor(layout);
    space.floats.weights.set(this.weights);
    const pass = new ForwardPass(architecture, layout, space);
    const all = allocateSlots(features.length, architecture.numScores);
    for (let first = 0; first < features.length; first += ENCODED_ROWS) {
      const end = Math.min(first + ENCODED_ROWS, features.length);
      const encoded = encodeRows(features, architecture.encodings, first, end);
      pass.score(space.floats.weights, encoded, end - first, SCORING_BATCH, (row, scores) => {
        for (let score = 0; score < scores.length; score++) all[score][first + row] = scores[score];
      });
    }
    return all;
  }
}
