import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { FanfoldError, messageOf, NotFoundError, StoreError } from "../base/errors.ts";
import { checkKey, joinKey } from "./keys.ts";
import { byKey, changedWhileRead, type ObjectInfo, type PutOptions, type ReadOptions, type Store } from "./store.ts";

const WORK_FILE = ".fanfold-tmp-";
const CHUNK_BYTES = 1 << 20;
const STALE_LOCK_MS = 10_000;

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code;
const isAbsent = (error: unknown) => ["ENOENT", "ENOTDIR", "EISDIR"].includes(codeOf(error) ?? "");
// A copy can keep a file's modification time, but nothing can set its change time.
const draftBeside = (path: string) => join(dirname(path), WORK_FILE + randomBytes(8).toString("hex"));
const versionOf = (stats: fs.BigIntStats) => `${stats.ino}-${stats.mtimeNs}-${stats.size}-${stats.ctimeNs}`;
/** A read that is under way survives a new change time alone, which a backup's link or a chmod gives too. */
const hasVersion = (stats: fs.BigIntStats, version: string) =>
  `${version}-`.startsWith(`${stats.ino}-${stats.mtimeNs}-${stats.size}-`);

function storeError(error: unknown, action: string, path: string): Error {
  if (error instanceof FanfoldError) return error;
  const full = codeOf(error) === "ENOSPC" || codeOf(error) === "EDQUOT";
  const cause = full ? "the disk is full. Free some space and run again; finished work is kept." : messageOf(error);
  return new StoreError(`cannot ${action} ${path}: ${cause}`, { cause: error });
}

/** A Store in a local folder. Its calls are synchronous inside: for small local files that is several times as fast. */
export class FolderStore implements Store {
  private readonly root: string;
  private readonly prefix: string;

  constructor(root: string) {
    this.root = resolve(root);
    this.prefix = join(this.root, sep);
  }

  uri(key: string): string {
    return key === "" ? this.root : this.prefix + checkKey(key).replaceAll("/", sep);
  }

  async get(key: string, options?: ReadOptions): Promise<Uint8Array | undefined> {
    try {
      const [whole = new Uint8Array()] = [...this.chunks(key, Infinity, options)];
      return whole;
    } catch (error) {
      if (error instanceof NotFoundError) return undefined;
      throw error;
    }
  }

  async *stream(key: string, options?: ReadOptions): AsyncIterable<Uint8Array> {
    yield* this.chunks(key, CHUNK_BYTES, options);
  }

  private *chunks(key: string, chunkBytes: number, { range, version }: ReadOptions = {}): Iterable<Uint8Array> {
    const path = this.uri(checkKey(key));
    let file: number | undefined;
    try {
      file = fs.openSync(path, "r");
      const stats = fs.fstatSync(file, { bigint: true });
      if (stats.isDirectory()) throw new NotFoundError(`${path} is a folder, not a file.`);
      if (version && !hasVersion(stats, version)) throw changedWhileRead(path);
      const end = Math.min(range?.end ?? Infinity, Number(stats.size));
      for (let position = range?.start ?? 0; position < end; ) {
        const chunk = new Uint8Array(Math.min(chunkBytes, end - position));
        for (let filled = 0; filled < chunk.length; ) {
          const count = fs.readSync(file, chunk, filled, Math.min(chunk.length - filled, 2 ** 30), position + filled);
          if (count === 0) throw changedWhileRead(path);
          filled += count;
        }
        if (version && !hasVersion(fs.fstatSync(file, { bigint: true }), version)) throw changedWhileRead(path);
        position += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw isAbsent(error) ? new NotFoundError(`${path} does not exist.`) : storeError(error, "read", path);
    } finally {
      if (file !== undefined) fs.closeSync(file);
    }
  }

  async head(key: string): Promise<ObjectInfo | undefined> {
    const stats = this.stat(checkKey(key));
    return stats?.isFile() ? { key, size: Number(stats.size), version: versionOf(stats) } : undefined;
  }

  async put(key: string, content: Uint8Array | string, { ifAbsent, ifVersion }: PutOptions = {}): Promise<boolean> {
    const path = this.uri(checkKey(key));
    const draft = draftBeside(path);
    let drafted = false;
    try {
      fs.mkdirSync(dirname(path), { recursive: true });
      drafted = true;
      fs.writeFileSync(draft, content);
      if (ifVersion !== undefined) return await this.replaceVersion(key, draft, ifVersion);
      // Unlike a rename, a link fails if its target exists.
      if (ifAbsent) {
        fs.linkSync(draft, path);
        fs.unlinkSync(draft);
      } else fs.renameSync(draft, path);
      drafted = false;
      return true;
    } catch (error) {
      if (ifAbsent && drafted && codeOf(error) === "EEXIST") return false;
      throw storeError(error, "write", path);
    } finally {
      if (drafted) fs.rmSync(draft, { force: true });
    }
  }

  async putStream(key: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
    const path = this.uri(checkKey(key));
    const draft = draftBeside(path);
    try {
      fs.mkdirSync(dirname(path), { recursive: true });
      await fs.promises.writeFile(draft, chunks);
      fs.renameSync(draft, path);
    } catch (error) {
      await fs.promises.rm(draft, { force: true }).catch(() => {});
      throw storeError(error, "write", path);
    }
  }

  private async replaceVersion(key: string, draft: string, version: string): Promise<boolean> {
    const path = this.uri(key);
    const lock = join(dirname(path), `${WORK_FILE}lock`);
    for (;;) {
      try {
        fs.closeSync(fs.openSync(lock, "wx"));
        break;
      } catch (error) {
        if (codeOf(error) !== "EEXIST") throw error;
        // A lock is held for microseconds, so an old one was left by a process that died.
        const heldSince = fs.statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
        if (Date.now() - heldSince > STALE_LOCK_MS) fs.rmSync(lock, { force: true });
        await sleep(5);
      }
    }
    try {
      const stats = this.stat(key);
      if (!stats || versionOf(stats) !== version) return false;
      // Inodes are reused and clocks are coarse, so make sure that the time, and with it the version, moves on.
      const later = Math.max(Date.now(), Number(stats.mtimeMs) + 2) / 1000;
      fs.utimesSync(draft, later, later);
      fs.renameSync(draft, path);
      return true;
    } finally {
      fs.rmSync(lock, { force: true });
    }
  }

  async list(prefix: string): Promise<ObjectInfo[]> {
    return [...this.objectsBelow(prefix)].sort(byKey);
  }

  /** `ancestors` are the inodes on the way here, which a link may lead back to. */
  private *objectsBelow(folder: string, ancestors = [this.stat(folder)?.ino]): Generator<ObjectInfo> {
    for (const name of this.names(folder)) {
      const key = joinKey(folder, name);
      const stats = this.stat(key);
      if (stats?.isFile()) yield { key, size: Number(stats.size), version: versionOf(stats) };
      else if (stats?.isDirectory() && !ancestors.includes(stats.ino))
        yield* this.objectsBelow(key, [...ancestors, stats.ino]);
    }
  }

  async folders(prefix: string): Promise<string[]> {
    // As in S3, a folder exists only while it holds an object.
    return this.names(prefix)
      .filter((name) => !this.objectsBelow(joinKey(prefix, name)).next().done)
      .sort();
  }

  async delete(key: string): Promise<void> {
    const path = this.uri(checkKey(key));
    try {
      if (await this.head(key)) fs.rmSync(path, { force: true });
    } catch (error) {
      throw storeError(error, "delete", path);
    }
  }

  /** `delete` leaves folders standing, as another writer may be about to use them. Call this where none is. */
  removeEmptyFolders(folder: string): void {
    if (!this.stat(folder)?.isDirectory() || !this.objectsBelow(folder).next().done) return;
    try {
      fs.rmSync(this.uri(checkKey(folder)), { recursive: true, force: true });
    } catch (error) {
      throw storeError(error, "delete", this.uri(folder));
    }
  }

  private names(folder: string): string[] {
    return (
      this.unlessAbsent(folder, (path) => fs.readdirSync(path).filter((name) => !name.startsWith(WORK_FILE))) ?? []
    );
  }

  private stat(key: string): fs.BigIntStats | undefined {
    return this.unlessAbsent(key, (path) => fs.statSync(path, { bigint: true, throwIfNoEntry: false }));
  }

  private unlessAbsent<T>(key: string, read: (path: string) => T): T | undefined {
    const path = this.uri(key);
    try {
      return read(path);
    } catch (error) {
      if (isAbsent(error)) return undefined;
      throw storeError(error, "read", path);
    }
  }
}
