// Gives the neural network its single-precision arrays, and the WebAssembly kernels that work on them.
import { createWorkspace } from "../../wasm/workspace.ts";

type Address = number;

/** Compiled from ../../wasm/assembly/neural.ts. Matrices are stored by row, and every count is a multiple of 4. */
export interface NeuralKernels {
  /**
   * Each row of `into` is the row `start` plus a row of left × right. The strides say how `left` is laid out, so it may
   * be read transposed. `columns` is a multiple of 8.
   */
  multiplyFloats(
    into: Address,
    start: Address,
    left: Address,
    rowStride: number,
    innerStride: number,
    right: Address,
    rows: number,
    inner: number,
    columns: number,
  ): void;
  transposeFloats(into: Address, from: Address, rows: number, columns: number): void;
  sumFloatRows(into: Address, from: Address, rows: number, columns: number): void;
  /** Replaces each value by its activation, and writes the activation's derivative at that value to `derivatives`. */
  activate(values: Address, derivatives: Address, count: number): void;
  /** Multiplies each value by its own factor. */
  scaleFloats(values: Address, factors: Address, count: number): void;
  /** One step of Adam with decoupled weight decay (Loshchilov and Hutter, 2019), and of the weights' moving average. */
  stepAdam(
    weights: Address,
    gradient: Address,
    firstMoments: Address,
    secondMoments: Address,
    averages: Address,
    count: number,
    firstRate: number,
    secondRate: number,
    stepSize: number,
    decay: number,
    averagingRate: number,
  ): void;
}

/** Zeroed arrays of the given lengths, and the kernels that can reach them. */
export function floatWorkspace<Name extends string>(lengths: Record<Name, number>) {
  const { kernels, integers } = createWorkspace({}, lengths);
  const views = Object.entries<Int32Array>(integers).map(([name, { buffer, byteOffset, length }]) => [
    name,
    new Float32Array(buffer, byteOffset, length),
  ]);
  return {
    kernels: kernels as unknown as NeuralKernels,
    floats: Object.fromEntries(views) as Record<Name, Float32Array>,
  };
}

export const addressOf = (floats: Float32Array, index = 0): Address => floats.byteOffset + 4 * index;
