import { sumOf } from "../base/arrays.ts";
import { MemoryStore } from "../store/memory-store.ts";
import { writeComponent } from "./save.ts";
import type { Persistent } from "./saved-form.ts";

/** The files of a saved stage, by path. */
export type PackedStage = ReadonlyMap<string, Uint8Array>;

/** Inside a larger model, the manifest names each file by a path that is up to this much longer. */
const FOLDER_BYTES = 48;

export async function packStage(stage: Persistent): Promise<PackedStage> {
  const store = new MemoryStore();
  const paths = await writeComponent(stage, { store, key: "" });
  return new Map(await Promise.all(paths.map(async (path) => [path, (await store.get(path)) as Uint8Array] as const)));
}

/** What the stage adds to a saved model that holds it. */
export const packedBytes = (files: PackedStage): number =>
  sumOf(Array.from(files.values(), ({ length }) => length + FOLDER_BYTES));
