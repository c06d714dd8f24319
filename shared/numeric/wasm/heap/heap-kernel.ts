// Wraps an instance of WebAssembly kernels whose memory grows on demand, as the tree engines' does.
import { InputError } from "../../../base/errors.ts";

export type Address = number;

type Numbers = Float64Array | Float32Array | Int32Array | Uint32Array | Uint16Array | Uint8Array;

/** An instance of kernels that take their memory from ./assembly/heap.ts, with a memory of its own. */
export class HeapKernel<Functions extends { reserve(bytes: number): Address }> {
  readonly functions: Functions;
  private readonly exports: WebAssembly.Exports;
  private readonly memory = new WebAssembly.Memory({ initial: 1 });

  /** `remedy` says how to need less memory. */
  constructor(
    module: WebAssembly.Module,
    private readonly remedy: string,
  ) {
    this.exports = new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports;
    this.functions = this.exports as unknown as Functions;
  }

  /** The whole memory, until more is reserved. */
  get buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  /** Runs a call that reserves memory, which traps if there is too little. */
  reserving<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw new InputError(
        `the trees need more working memory than is free, or than the limit of 4 GB. ${this.remedy}`,
        { cause: error },
      );
    }
  }

  reserve(bytes: number): Address {
    return this.reserving(() => this.functions.reserve(bytes)) >>> 0;
  }

  /** A view of the kernel's memory, not a copy. It is no longer valid once more memory is reserved. */
  view<T>(Type: new (buffer: ArrayBuffer, address: Address, length: number) => T, address: Address, length: number): T {
    return new Type(this.memory.buffer, address, length);
  }

  write(address: Address, array: Numbers): void {
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    this.view(Uint8Array, address, bytes.length).set(bytes);
  }

  /** Copies the array into newly reserved memory and returns its address, or 0 if there is no array. */
  copyIn(array: Numbers | undefined): Address {
    if (!array) return 0;
    const address = this.reserve(array.byteLength);
    this.write(address, array);
    return address;
  }

  readGlobal(name: string): number {
    return (this.exports[name] as WebAssembly.Global).value >>> 0;
  }

  setGlobals(values: Readonly<Record<string, number | boolean>>): void {
    for (const [name, value] of Object.entries(values))
      (this.exports[name] as WebAssembly.Global).value = Number(value);
  }
}
