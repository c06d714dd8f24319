import { NotFoundError, placed } from "../../base/errors.ts";
import type { PipelineModel } from "../../pipeline/pipeline.ts";
import { type Location, locate } from "../../store/locate.ts";
import { readLightGbm } from "./read-lightgbm.ts";

/** Reads LightGBM's model at this location, or returns undefined if no file is there. */
export async function readLightGbmFile({ store, key }: Location): Promise<PipelineModel | undefined> {
  const bytes = key === "" ? undefined : await store.get(key);
  try {
    return bytes && readLightGbm(new TextDecoder().decode(bytes));
  } catch (error) {
    throw placed(error, store.uri(key));
  }
}

/** Loads a text model that LightGBM wrote, from a file or an `s3://` uri. It reads a column for each of its features. */
export async function loadLightGbm(uri: string): Promise<PipelineModel> {
  const model = await readLightGbmFile(await locate(uri));
  if (model) return model;
  throw new NotFoundError(`there is no file at ${uri}. Name the one that LightGBM's save_model wrote.`);
}
