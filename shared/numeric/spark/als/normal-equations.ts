// Builds and solves the least-squares problem of one user or item in ALS.
import { createWorkspace, type Workspace } from "../../wasm/workspace.ts";

/** A pivot below this share of its diagonal entry marks a variable that the others already account for. */
const MIN_PIVOT = 1e-12;
/** How many whole exchanges may fail to help before the nonnegative solver turns to single ones, which always end. */
const PATIENCE = 3;

/** Observations go to the kernel this many at a time, so that their factors stay in the processor's cache. */
const BATCH = 128;

/** The least-squares problem of one user or item: `gram × x = target`. Only the lower triangle of `gram` is kept. */
export class NormalEquations {
  /** The length of a row of `gram`: the rank, padded for the kernel. */
  readonly width: number;
  readonly gram: Float64Array;
  readonly target: Float64Array;
  private readonly workspace: Workspace<
    "factors" | "gram" | "target" | "weights" | "targetWeights",
    "places" | "bounds"
  >;
  private readonly places: Int32Array;
  private readonly weights: Float64Array;
  private readonly targetWeights: Float64Array;
  private readonly cholesky: Float64Array;
  private readonly solution: Float64Array;
  /** 1 for each variable that is held at 0. */
  private readonly held: Uint8Array;
  private batched = 0;

  constructor(
    private readonly rank: number,
    maxFactors: number,
  ) {
    const width = 4 * Math.ceil(rank / 4);
    this.width = width;
    this.workspace = createWorkspace(
      { factors: maxFactors * width, gram: width * width, target: width, weights: BATCH, targetWeights: BATCH },
      { places: BATCH, bounds: 2 },
    );
    ({
      gram: this.gram,
      target: this.target,
      weights: this.weights,
      targetWeights: this.targetWeights,
    } = this.workspace.doubles);
    this.places = this.workspace.integers.places;
    this.cholesky = new Float64Array(width * width);
    this.solution = new Float64Array(rank);
    this.held = new Uint8Array(rank);
  }

  /** Empties the equations, and takes the other side's factors, to which `add` refers. */
  useFactors(given: Float32Array): void {
    const { rank, width } = this;
    const { factors } = this.workspace.doubles;
    for (let from = 0, to = 0; from < given.length; from += rank, to += width) {
      for (let i = 0; i < rank; i++) factors[to + i] = given[from + i];
    }
    this.gram.fill(0);
    this.target.fill(0);
  }

  /** With `v` the factors at `place`: by the next `flush`, adds `weight × v vᵀ` to `gram` and `pull × v` to `target`. */
  add(place: number, weight: number, pull: number): void {
    this.places[this.batched] = place;
    this.weights[this.batched] = weight;
    this.targetWeights[this.batched] = pull;
    if (++this.batched === BATCH) this.flush();
  }

  flush(): void {
    const { rank, width, batched, gram, target, weights, targetWeights } = this;
    const { kernels, doubles, integers } = this.workspace;
    const [factors, places] = [doubles.factors.byteOffset, this.places.byteOffset];
    integers.bounds[1] = batched;
    kernels.addOuterProducts(factors, width, rank, places, weights.byteOffset, batched, gram.byteOffset);
    kernels.addSparseScores(
      integers.bounds.byteOffset,
      places,
      targetWeights.byteOffset,
      1,
      width,
      factors,
      target.byteOffset,
    );
    this.batched = 0;
  }

  /** Adds `ridge` to the diagonal and solves. The next call overwrites the answer. */
  solve(ridge: number, nonnegative: boolean): Float64Array {
    this.flush();
    for (let i = 0; i < this.rank; i++) this.gram[i * this.width + i] += ridge;
    this.held.fill(0);
    this.solveForFree();
    if (nonnegative) this.pivotToNonnegative();
    return this.solution;
  }

  /** Solves by Cholesky factoring. A variable that is held, or that nothing determines, comes out as 0. */
  private solveForFree(): void {
    const { rank, width, gram, cholesky, target, solution, held } = this;
    for (let i = 0; i < rank; i++) {
      const row = i * width;
      let pivot = gram[row + i];
      let rest = target[i];
      for (let j = 0; j < i; j++) {
        let sum = gram[row + j];
        for (let k = 0, above = j * width; k < j; k++) sum -= cholesky[row + k] * cholesky[above + k];
        // The diagonal holds reciprocals, with 0 for a variable that is left out.
        const entry = sum * cholesky[j * width + j];
        cholesky[row + j] = entry;
        pivot -= entry * entry;
        rest -= entry * solution[j];
      }
      cholesky[row + i] = held[i] || pivot <= MIN_PIVOT * gram[row + i] ? 0 : 1 / Math.sqrt(pivot);
      solution[i] = rest * cholesky[row + i];
    }
    for (let i = rank - 1; i >= 0; i--) {
      solution[i] *= cholesky[i * width + i];
      for (let j = 0; j < i; j++) solution[j] -= cholesky[i * width + j] * solution[i];
    }
  }

  /** Block principal pivoting (Júdice and Pires, 1994): holds the negative variables, and frees those that would rise. */
  private pivotToNonnegative(): void {
    const { rank, held, solution } = this;
    let fewest = Infinity;
    let patience = PATIENCE;
    // Only rounding can make the exchanges go round in a circle.
    for (let round = 0; round < 10 * rank; round++) {
      const wrong: number[] = [];
      for (let i = 0; i < rank; i++) if ((held[i] ? this.gradientAt(i) : solution[i]) < 0) wrong.push(i);
      if (wrong.length === 0) break;
      patience = wrong.length < fewest ? PATIENCE : patience - 1;
      fewest = Math.min(fewest, wrong.length);
      for (const i of patience >= 0 ? wrong : wrong.slice(-1)) held[i] ^= 1;
      this.solveForFree();
    }
    for (let i = 0; i < rank; i++) solution[i] = Math.max(solution[i], 0);
  }

  private gradientAt(i: number): number {
    const { rank, width, gram, solution } = this;
    let gradient = -this.target[i];
    for (let j = 0; j < rank; j++) gradient += gram[j < i ? i * width + j : j * width + i] * solution[j];
    return gradient;
  }
}
