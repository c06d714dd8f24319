// Loads the WebAssembly kernels of Spark's trees, which are compiled from ./assembly.
import { type Address, HeapKernel } from "../../wasm/heap/heap-kernel.ts";
import { KERNELS_BASE64 } from "./binary.generated.ts";

export type { Address };

/** What ./assembly exports, besides the globals of its problem.ts. */
interface Functions {
  reserve(bytes: number): Address;
  prepare(): void;
  growTree(key: number, weight: number): number;
  setResiduals(loss: number): void;
  sealNodes(root: Address, count: number): void;
  sealBlock(block: Address, count: number): void;
  descend(root: Address, depth: number, hasSets: boolean, numRows: number, positions: Address): void;
  addLeafValues(positions: Address, numRows: number, width: number, sums: Address): void;
}

let compiled: WebAssembly.Module | undefined;

/** The loops that grow and walk trees. */
export class TreeKernel extends HeapKernel<Functions> {
  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, "base64"));
    super(compiled, "Use fewer rows or features, or lower maxBins or maxDepth.");
  }
}
