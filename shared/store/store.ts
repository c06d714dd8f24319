import { StoreError } from "../base/errors.ts";

export interface ObjectInfo {
  readonly key: string;
  readonly size: number;
  /** Changes whenever the content does. */
  readonly version: string;
}

export interface PutOptions {
  /** Write only if the key does not exist. */
  readonly ifAbsent?: boolean;
  /** Write only if the key still has this version. */
  readonly ifVersion?: string;
}

export interface ReadOptions {
  /** The bytes from `start` up to, and not including, `end`. */
  readonly range?: { readonly start: number; readonly end: number };
  /** Fail with a StoreError unless the object has this version from the first byte to the last. */
  readonly version?: string;
}

/**
 * Bytes by key, in a folder, a bucket or memory. Keys are `/`-separated and have no empty, `.` or `..` part.
 * A write is atomic: a reader sees the whole of it or none, even if the writer is killed. Faults are StoreErrors.
 */
export interface Store {
  /** A path or `s3://` uri that `locate` turns back into this key. */
  uri(key: string): string;
  /** Undefined if the key does not exist. The bytes start at a multiple of 8 in their buffer. */
  get(key: string, options?: ReadOptions): Promise<Uint8Array | undefined>;
  /** Reads an object that is too large to hold in memory. Throws NotFoundError if the key does not exist. */
  stream(key: string, options?: ReadOptions): AsyncIterable<Uint8Array>;
  head(key: string): Promise<ObjectInfo | undefined>;
  /** False if a condition kept it from writing. */
  put(key: string, content: Uint8Array | string, options?: PutOptions): Promise<boolean>;
  /** Writes an object that is too large to hold in memory. `expectedBytes` need only be given for one of over 80 GB. */
  putStream(key: string, chunks: AsyncIterable<Uint8Array>, expectedBytes?: number): Promise<void>;
  /** Every object below the folder `prefix`, at any depth, sorted by key. `""` is the whole store. */
  list(prefix: string): Promise<ObjectInfo[]>;
  /** The names of the folders directly inside the folder `prefix`, sorted. */
  folders(prefix: string): Promise<string[]>;
  /** Does nothing if the key does not exist. */
  delete(key: string): Promise<void>;
}

export const byKey = (a: ObjectInfo, b: ObjectInfo): number => (a.key < b.key ? -1 : 1);

export const changedWhileRead = (uri: string): StoreError =>
  new StoreError(`${uri} changed while it was read. Wait until it is complete, then run again.`);
