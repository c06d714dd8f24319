// Exact Shapley values of trees (Lundberg, Erion and Lee, 2018), in which an absent feature takes both sides of a split,
// each in proportion to its training rows.
//
// On the way to a leaf, let o be 1 if the row passes all of a feature's splits and 0 if not, and z the share of the
// training rows that pass them. The feature's part of the leaf's value v is
//     v (o - z) ∫ Π (o' t + z' (1 - t)) dt,   t from 0 to 1, the product being over the path's other features.
// That is a polynomial of a lower degree than the tree's depth, so Gauss-Legendre quadrature gives it exactly, and one
// walk of the tree serves every leaf and feature.

/** Trees of any layout. A node is whatever number the layout knows it by. */
export interface TreeView {
  readonly roots: ArrayLike<number>;
  /** The feature that the node splits on, or a negative number at a leaf. */
  featureOf(node: number): number;
  leftOf(split: number): number;
  rightOf(split: number): number;
  /** How much of the training data reached the node. */
  coverOf(node: number): number;
  goesLeft(split: number, value: number): boolean;
  valueOf(leaf: number): number;
}

/**
 * The points and weights of Gauss-Legendre quadrature on [0, 1]. It is exact for polynomials of a degree below twice
 * `count`.
 */
function gaussLegendre(count: number): { points: Float64Array; weights: Float64Array } {
  const [points, weights] = [new Float64Array(count), new Float64Array(count)];
  for (let at = 0; at < count; at++) {
    // Newton's method, on the Legendre polynomial of that degree.
    let root = Math.cos((Math.PI * (at + 0.75)) / (count + 0.5));
    let derivative = 1;
    for (let iteration = 0; iteration < 10; iteration++) {
      let [value, previous] = [root, 1];
      for (let degree = 2; degree <= count; degree++)
        [value, previous] = [((2 * degree - 1) * root * value - (degree - 1) * previous) / degree, value];
      derivative = (count * (root * value - previous)) / (root * root - 1);
      root -= value / derivative;
    }
    points[at] = (1 + root) / 2;
    weights[at] = 1 / ((1 - root * root) * derivative * derivative);
  }
  return { points, weights };
}

export class TreeShap {
  /** The sum of the trees' mean values. */
  readonly baseValue: number;
  private readonly depths: Int32Array;
  private readonly rules = new Map<number, ReturnType<typeof gaussLegendre>>();
  /** Each feature's o and z, down to the node that the walk is at. */
  private readonly passes: Uint8Array;
  private readonly shares: Float64Array;

  constructor(
    private readonly trees: TreeView,
    numFeatures: number,
  ) {
    const depthOf = (node: number): number =>
      trees.featureOf(node) < 0 ? 0 : 1 + Math.max(depthOf(trees.leftOf(node)), depthOf(trees.rightOf(node)));
    const meanOf = (node: number): number => {
      if (trees.featureOf(node) < 0) return trees.valueOf(node);
      const share = this.leftShare(node);
      return share * meanOf(trees.leftOf(node)) + (1 - share) * meanOf(trees.rightOf(node));
    };
    this.depths = Int32Array.from(trees.roots, depthOf);
    this.baseValue = Array.from(trees.roots).reduce((sum, root) => sum + meanOf(root), 0);
    this.passes = new Uint8Array(numFeatures).fill(1);
    this.shares = new Float64Array(numFeatures).fill(1);
  }

  /** Adds each feature's Shapley value for this row to `into[groupOf[feature]]`. */
  addContributions(row: Float64Array, groupOf: Int32Array, into: Float64Array): void {
    for (const [tree, depth] of this.depths.entries())
      if (depth > 0) this.walk(this.trees.roots[tree], depth, row, groupOf, into);
  }

  private leftShare(split: number): number {
    const left = this.trees.coverOf(this.trees.leftOf(split));
    const total = left + this.trees.coverOf(this.trees.rightOf(split));
    return total > 0 ? left / total : 0.5;
  }

  private walk(root: number, depth: number, row: Float64Array, groupOf: Int32Array, into: Float64Array): void {
    const { trees, passes, shares } = this;
    const count = Math.ceil(Math.min(depth, passes.length) / 2);
    if (!this.rules.has(count)) this.rules.set(count, gaussLegendre(count));
    const { points, weights } = this.rules.get(count) as ReturnType<typeof gaussLegendre>;
    // For each level and point: the product over the path's features, and the sum of value × product over the leaves below.
    const products = new Float64Array((depth + 1) * count).fill(1, 0, count);
    const sums = new Float64Array((depth + 1) * count);

    const visit = (node: number, level: number): void => {
      const feature = trees.featureOf(node);
      if (feature < 0) {
        const value = trees.valueOf(node);
        for (let at = level; at < level + count; at++) sums[at] = value * products[at];
        return;
      }
      const passed = passes[feature];
      const shared = shares[feature];
      const goesLeft = trees.goesLeft(node, row[feature]);
      const leftShare = this.leftShare(node);
      const below = level + count;
      for (let at = level; at < below; at++) sums[at] = 0;
      for (let side = 0; side < 2; side++) {
        const pass = goesLeft === (side === 0) ? passed : 0;
        const share = shared * (side === 0 ? leftShare : 1 - leftShare);
        if (pass === 0 && share === 0) continue;
        for (let at = 0; at < count; at++) {
          const factor = (share + (pass - share) * points[at]) / (shared + (passed - shared) * points[at]);
          products[below + at] = products[level + at] * factor;
        }
        passes[feature] = pass;
        shares[feature] = share;
        visit(side === 0 ? trees.leftOf(node) : trees.rightOf(node), below);
        // A split higher up on the same feature has counted these leaves by its own o and z, which is taken back here.
        let contribution = 0;
        for (let at = 0; at < count; at++) {
          const now = (pass - share) / (share + (pass - share) * points[at]);
          const before = (passed - shared) / (shared + (passed - shared) * points[at]);
          contribution += weights[at] * sums[below + at] * (now - before);
          sums[level + at] += sums[below + at];
        }
        into[groupOf[feature]] += contribution;
      }
      passes[feature] = passed;
      shares[feature] = shared;
    };
    visit(root, 0);
  }
}
