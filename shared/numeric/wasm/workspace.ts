// Builds a workspace: arrays in a WebAssembly memory of fixed size, with the SIMD kernels that work on them.
import { InputError } from "../../base/errors.ts";
import { KERNELS_BASE64 } from "./binary.generated.ts";

/** The `byteOffset` of an array in the same workspace as the kernel. */
type Address = number;

/**
 * A product of a block of features with a matrix that has `width` doubles to a row. Everywhere below, `width` is 1 or
 * even, and `rows` is even for a loss and wherever `width` is 1.
 */
type Product<Block extends number[]> = (
  ...args: [...Block, rows: number, width: number, from: Address, to: Address]
) => void;
type DenseProduct = Product<[block: Address, stride: number, slots: number]>;
type SparseProduct = Product<[offsets: Address, indices: Address, values: Address]>;

/** Unless `weighted`, every weight is 1 or 0. */
type LossBlock = [scores: Address, labels: Address, weights: Address, weighted: boolean, spare: Address, rows: number];
/** `scores` variables for each slot: the coefficients of (feature - centre) × scale. */
export type Standardized = [
  variables: Address,
  scales: Address,
  centres: Address,
  slots: number,
  scores: number,
  width: number,
];

/** SIMD loops, compiled from ./assembly. They use no fused or relaxed operation, so every processor gives the same bits. */
export interface Kernels {
  dot(a: Address, b: Address, length: number): number;
  /** `into = a + factor × b` */
  addScaled(into: Address, a: Address, factor: number, b: Address, length: number): void;
  scale(into: Address, factor: number, vector: Address, length: number): void;
  /** Multiplies `direction` by the inverse Hessian that the `steps` imply, newest first. Returns 0 if that overflows. */
  applyCurvature(direction: Address, length: number, steps: Address, count: number): number;

  /** Sets each row of scores to the intercepts. */
  fillRows(scores: Address, rows: number, width: number, intercepts: Address): void;
  /** Adds each row of `scoreGradients` to the sums. */
  sumRows(scoreGradients: Address, rows: number, width: number, sums: Address): void;
  /** Adds block × coefficients to the scores. */
  addDenseScores: DenseProduct;
  addSparseScores: SparseProduct;
  /** Adds blockᵀ × the scores' gradients to the coefficients' gradient. */
  addDenseGradient: DenseProduct;
  addSparseGradient: SparseProduct;

  /** A point's squared distance from each center. Centers come in groups of eight, and each group is stored slot by slot. */
  squaredDistances(point: Address, size: number, centers: Address, groups: number, distances: Address): void;
  /** Sets the centers for `assignClearRows`: in single precision, less the origin and times -2, in groups of four, slot by slot. */
  useCenters(
    ...args: [
      origin: Address,
      centers: Address,
      norms: Address,
      scratch: Address,
      size: number,
      count: number,
      largestNorm: number,
    ]
  ): void;
  /** First loosens the bounds by `slacks`, as in an Assignment. Returns how many rows it could not settle, and lists them at `openRows`. */
  assignClearRows(
    points: Address,
    count: number,
    clusterOf: Address,
    upper: Address,
    lower: Address,
    slacks: Address,
    openRows: Address,
  ): number;
  /** Each cluster's sums are its weight, a spare double, and its slots, padded to an even number. */
  addToClusters(
    points: Address,
    size: number,
    count: number,
    clusterOf: Address,
    weights: Address,
    sums: Address,
  ): void;
  /**
   * For each of `count` rows `v` of the matrix, adds `weight × v vᵀ` to the lower triangle of the first `size` rows of
   * `sums`, and spoils the rest. `sums` is `width` by `width`, a multiple of 4.
   */
  addOuterProducts(
    matrix: Address,
    width: number,
    size: number,
    rows: Address,
    weights: Address,
    count: number,
    sums: Address,
  ): void;

  /** Replaces each of an even number of values by its sigmoid. */
  sigmoid(values: Address, count: number): void;
  /**
   * Backpropagates through a sigmoid: given the gradients of its outputs, replaces each output by the gradient of its
   * input.
   */
  sigmoidGradients(outputs: Address, outputGradients: Address, count: number): void;

  /** Adds the product of a PackedMatrix and its source to its target. */
  addPackedProduct(table: Address, sources: Address, values: Address, groupCount: number, width: number): void;

  /**
   * Each returns the weighted sum of the rows' losses, and replaces each score by that sum's gradient with respect to
   * it.
   */
  logisticLoss(...args: LossBlock): number;
  softmaxLoss(...args: [...LossBlock, width: number]): number;

  /** Writes the coefficients of the features as given, and shifts the intercepts to go with them. */
  unstandardize(...args: [...Standardized, coefficients: Address, intercepts: Address]): void;
  /** Returns the L2 penalty, and replaces each variable by the gradient of that penalty plus `share` × the loss. */
  standardizeGradient(
    ...args: [...Standardized, gradient: Address, interceptGradient: Address, share: number, ridges: Address]
  ): number;
}

/** Zeroed arrays, and the kernels that can reach them. All are collected together once nothing refers to any. */
export interface Workspace<Doubles extends string, Integers extends string = never> {
  readonly kernels: Kernels;
  readonly doubles: Readonly<Record<Doubles, Float64Array>>;
  readonly integers: Readonly<Record<Integers, Int32Array>>;
}

const PAGE_BYTES = 65_536;
const CACHE_LINE_BYTES = 64;
/** The kernels' own constants lie below this address. */
const RESERVED_BYTES = 4096;
const MAX_BYTES = 2 ** 32 - PAGE_BYTES;

/** The kernels work on pairs of doubles. */
export const roundUpToEven = (count: number): number => count + (count % 2);

let compiled: WebAssembly.Module | undefined;

/** Takes each array's length by name. The memory never grows, so the arrays stay valid. */
export function createWorkspace<Doubles extends string, Integers extends string = never>(
  doubles: Record<Doubles, number>,
  integers = {} as Record<Integers, number>,
): Workspace<Doubles, Integers> {
  let end = RESERVED_BYTES;
  function reserve<Name extends string, T>(
    lengths: Record<Name, number>,
    Type: { new (buffer: ArrayBuffer, address: Address, length: number): T; BYTES_PER_ELEMENT: number },
  ) {
    const places = Object.entries<number>(lengths).map(([name, length]) => {
      const address = end;
      end += Math.ceil((length * Type.BYTES_PER_ELEMENT) / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
      return { name, address, length };
    });
    return (buffer: ArrayBuffer) =>
      Object.fromEntries(
        places.map(({ name, address, length }) => [name, new Type(buffer, address, length)]),
      ) as Record<Name, T>;
  }
  const [doublesIn, integersIn] = [reserve(doubles, Float64Array), reserve(integers, Int32Array)];
  if (end > MAX_BYTES) {
    throw new InputError(
      `the model needs ${(end / 1e9).toFixed(1)} GB of working memory, and the limit is 4 GB. Use fewer features or classes.`,
    );
  }
  const pages = Math.ceil(end / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));
  const kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
  return { kernels, doubles: doublesIn(memory.buffer), integers: integersIn(memory.buffer) };
}
