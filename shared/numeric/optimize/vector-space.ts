import { createWorkspace, type Kernels } from "../kernels/workspace.ts";

/** A fixed stock of vectors of one size, with SIMD arithmetic on them. It takes no vector but its own. */
export class VectorSpace {
  private readonly kernels: Kernels;
  private readonly stock: Float64Array[];

  constructor(
    readonly size: number,
    count: number,
  ) {
    const { kernels, doubles } = createWorkspace(
      Object.fromEntries(Array.from({ length: count }, (_, at) => [at, size])),
    );
    this.kernels = kernels;
    this.stock = Object.values(doubles).reverse();
  }

  /** The next vector in stock, holding zeros or a copy of `values`. */
  take(values?: Float64Array): Float64Array {
    const vector = this.stock.pop();
    if (!vector) throw new RangeError("the vector space has no vector left");
    if (values) vector.set(values);
    return vector;
  }

  dot(a: Float64Array, b: Float64Array): number {
    return this.kernels.dot(a.byteOffset, b.byteOffset, this.size);
  }

  norm(vector: Float64Array): number {
    return Math.sqrt(this.dot(vector, vector));
  }

  /** `into = a + factor × b`. `into` may be either of them. */
  addScaled(into: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
    this.kernels.addScaled(into.byteOffset, a.byteOffset, factor, b.byteOffset, this.size);
  }

  scale(into: Float64Array, factor: number, vector: Float64Array): void {
    this.kernels.scale(into.byteOffset, factor, vector.byteOffset, this.size);
  }
}
