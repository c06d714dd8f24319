// Gives an optimiser its vectors, in WebAssembly memory.
import { STEP, STEP_WORDS } from "../../wasm/binary.generated.ts";
import { createWorkspace, type Kernels, type Workspace } from "../../wasm/workspace.ts";
import { type Curvature, REMEMBERED_STEPS } from "./search-state.ts";

const DOUBLES_PER_CACHE_LINE = 8;
const DOUBLES_PER_STEP = STEP_WORDS / 2;
const MAX_KEPT_BYTES = 16 * 2 ** 20;

/** The last space's memory. A new one costs a small fit much of its time, since V8 then optimises its callers again. */
let released: Workspace<"stock" | "steps"> | undefined;

/** A fixed stock of vectors of one size, with SIMD arithmetic on them. It takes no vector but its own. */
export class VectorSpace {
  private readonly workspace: Workspace<"stock" | "steps">;
  private readonly kernels: Kernels;
  private readonly stride: number;
  private numTaken = 0;

  constructor(
    readonly size: number,
    private readonly count: number,
  ) {
    this.stride = Math.ceil(size / DOUBLES_PER_CACHE_LINE) * DOUBLES_PER_CACHE_LINE;
    const length = this.stride * count;
    const reused = released && released.doubles.stock.length >= length ? released : undefined;
    released = undefined;
    reused?.doubles.stock.fill(0, 0, length);
    this.workspace = reused ?? createWorkspace({ stock: length, steps: DOUBLES_PER_STEP * REMEMBERED_STEPS });
    this.kernels = this.workspace.kernels;
  }

  /** The next vector in stock, holding zeros or a copy of `values`. */
  take(values?: Float64Array): Float64Array {
    if (this.numTaken === this.count) throw new RangeError("the vector space has no vector left");
    const start = this.stride * this.numTaken++;
    const vector = this.workspace.doubles.stock.subarray(start, start + this.size);
    if (values) vector.set(values);
    return vector;
  }

  /** Lets the next space have this one's memory. None of its vectors may be used afterwards. */
  release(): void {
    if (this.workspace.doubles.stock.byteLength <= MAX_KEPT_BYTES) released = this.workspace;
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

  /** Multiplies `direction` by the inverse of the Hessian that the steps imply. Returns false if that overflows. */
  applyCurvature(direction: Float64Array, { steps, changes, products }: Curvature): boolean {
    const table = this.workspace.doubles.steps;
    for (let age = 0; age < products.length; age++) {
      table[DOUBLES_PER_STEP * age + STEP.step / 2] = steps[age].byteOffset;
      table[DOUBLES_PER_STEP * age + STEP.change / 2] = changes[age].byteOffset;
      table[DOUBLES_PER_STEP * age + STEP.product / 2] = products[age];
    }
    return this.kernels.applyCurvature(direction.byteOffset, this.size, table.byteOffset, products.length) !== 0;
  }
}
