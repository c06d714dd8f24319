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

let compiled: WebAssembly.Module | undefined;

/** The loops that bin rows and grow boosted trees. */
export class BoosterKernel extends HeapKernel<Functions> {
  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));
    super(compiled, "Use fewer rows or features, or lower maxBin or numLeaves.");
  }
}
