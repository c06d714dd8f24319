/** A pivot below this share of its diagonal entry marks a variable that the others already account for. */
const SMALLEST_PIVOT = 1e-12;
/** How many whole exchanges may fail to help before the nonnegative solver turns to single ones, which always end. */
const PATIENCE = 3;

/** The least-squares problem of one user or item: `gram × x = target`. Only the lower triangle of `gram` is kept. */
export class NormalEquations {
  readonly gram: Float64Array;
  readonly target: Float64Array;
  private readonly cholesky: Float64Array;
  private readonly solution: Float64Array;
  /** 1 for each variable that is held at 0. */
  private readonly held: Uint8Array;
  /** Observations wait here until there are four, so that `gram` is read and written a quarter as often. */
  private readonly batch: Float64Array;
  private readonly batchWeights = new Float64Array(4);
  private batched = 0;

  constructor(private readonly rank: number) {
    this.gram = new Float64Array(rank * rank);
    this.cholesky = new Float64Array(rank * rank);
    this.target = new Float64Array(rank);
    this.solution = new Float64Array(rank);
    this.held = new Uint8Array(rank);
    this.batch = new Float64Array(4 * rank);
  }

  /** With `v` the factors at `place`: adds `weight × v vᵀ` to `gram` by the next `flush`, and `pull × v` to `target`. */
  add(factors: Float32Array, place: number, weight: number, pull: number): void {
    const { rank, batch, target, batched } = this;
    for (let i = 0, start = place * rank; i < rank; i++) {
      const value = factors[start + i];
      batch[4 * i + batched] = value;
      target[i] += pull * value;
    }
    this.batchWeights[batched] = weight;
    if (++this.batched === 4) this.flush();
  }

  flush(): void {
    if (this.batched === 0) return;
    const { rank, batch, batchWeights, gram } = this;
    while (this.batched < 4) batchWeights[this.batched++] = 0;
    for (let i = 0; i < rank; i++) {
      const a = batchWeights[0] * batch[4 * i];
      const b = batchWeights[1] * batch[4 * i + 1];
      const c = batchWeights[2] * batch[4 * i + 2];
      const d = batchWeights[3] * batch[4 * i + 3];
      for (let at = 0, cell = i * rank; at <= 4 * i; at += 4, cell++) {
        gram[cell] += a * batch[at] + b * batch[at + 1] + c * batch[at + 2] + d * batch[at + 3];
      }
    }
    this.batched = 0;
  }

  /** Adds `ridge` to the diagonal and solves. The next call overwrites the answer. */
  solve(ridge: number, nonnegative: boolean): Float64Array {
    this.flush();
    for (let i = 0; i < this.rank; i++) this.gram[i * this.rank + i] += ridge;
    this.held.fill(0);
    this.solveForFree();
    if (nonnegative) this.pivotToNonnegative();
    return this.solution;
  }

  /** By Cholesky factoring. A variable that is held, or that nothing determines, comes out as 0. */
  private solveForFree(): void {
    const { rank, gram, cholesky, target, solution, held } = this;
    for (let i = 0; i < rank; i++) {
      const row = i * rank;
      let pivot = gram[row + i];
      let rest = target[i];
      for (let j = 0; j < i; j++) {
        let sum = gram[row + j];
        for (let k = 0, above = j * rank; k < j; k++) sum -= cholesky[row + k] * cholesky[above + k];
        // The diagonal holds reciprocals, with 0 for a variable that is left out.
        const entry = sum * cholesky[j * rank + j];
        cholesky[row + j] = entry;
        pivot -= entry * entry;
        rest -= entry * solution[j];
      }
      cholesky[row + i] = held[i] || pivot <= SMALLEST_PIVOT * gram[row + i] ? 0 : 1 / Math.sqrt(pivot);
      solution[i] = rest * cholesky[row + i];
    }
    for (let i = rank - 1; i >= 0; i--) {
      solution[i] *= cholesky[i * rank + i];
      for (let j = 0; j < i; j++) solution[j] -= cholesky[i * rank + j] * solution[i];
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
      for (let i = 0; i < rank; i++) if ((held[i] ? this.slope(i) : solution[i]) < 0) wrong.push(i);
      if (wrong.length === 0) break;
      patience = wrong.length < fewest ? PATIENCE : patience - 1;
      fewest = Math.min(fewest, wrong.length);
      for (const i of patience >= 0 ? wrong : wrong.slice(-1)) held[i] ^= 1;
      this.solveForFree();
    }
    for (let i = 0; i < rank; i++) solution[i] = Math.max(solution[i], 0);
  }

  private slope(i: number): number {
    const { rank, gram, solution } = this;
    let slope = -this.target[i];
    for (let j = 0; j < rank; j++) slope += gram[j < i ? i * rank + j : j * rank + i] * solution[j];
    return slope;
  }
}
