// Loads the booster's WebAssembly kernels, which are compiled from ./assembly.
import { type Address, HeapKernel } from "../../wasm/heap/heap-kernel.ts";
import { KERNELS_BASE64 } from "./binary.generated.ts";

/** What ./assembly exports, besides its globals. */
interface Functions {
  reserve(bytes: number): Address;
  release(address: Address): void;
  chooseLimits(
    sample: Address,
    count: number,
    numZeros: number,
    spare: Address,
    maxBin: number,
    minDataInBin: number,
    limits: Address,
  ): number;
  binValues(
    values: Address,
    count: number,
    limits: Address,
    numLimits: number,
    missingBin: number,
    bins: Address,
    isWide: boolean,
  ): void;
  prepare(): void;
  setProbabilities(): void;
  growTree(output: number, key: number, bagKey: number): number;
  finishTree(output: number, numLeaves: number): number;
  validationLoss(): number;
}

export const STORAGE = { narrow: 0, wide: 1, sparse: 2 } as const;

// The places of the records' fields, in 32-bit words. A leaf starts with its value, a double.
export const FEATURE = {
  slot: 0,
  storage: 1,
  isCategorical: 2,
  numBins: 3,
  bins: 4,
  sparseRows: 5,
  numSparseRows: 6,
  zeroBin: 7,
  sharedOffset: 8,
  monotone: 9,
} as const;
export const FEATURE_WORDS = 11;
export const NODE = { gain: 0, slot: 1, bin: 2, missingLeft: 3, numCategories: 4, children: 5 } as const;
export const NODE_WORDS = 7;
export const LEAF = { rows: 2, count: 3 } as const;

/** The bytes of a histogram's cell. */
export const CELL_BYTES = 8;

let compiled: WebAssembly.Module | undefined;

/** The loops that bin rows and grow boosted trees. */
export class BoosterKernel extends HeapKernel<Functions> {
  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));
    super(compiled, "Use fewer rows or features, or lower maxBin or numLeaves.");
  }
}
