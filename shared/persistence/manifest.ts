import type { ModelInput } from "../frame/model-input.ts";
import { joinKey } from "../store/keys.ts";

export const MANIFEST = "fanfold.json";
export const METADATA = "metadata/part-00000";
/** Spark 4 adds a suffix to the name, as in `part-00000-<uuid>-c000.txt`. */
export const isMetadataFile = (key: string, folder: string): boolean =>
  key.startsWith(joinKey(folder, METADATA)) && !key.endsWith(".crc");
/** The Spark release whose layout is written, which Spark 4 reads too. */
export const SPARK_VERSION = "3.5.3";

/** The remedy for a damaged model. */
export const SAVE_AGAIN = "Copy or save the model again.";

/** Written last, so a model that fanfold saved is whole if, and only if, this is there. */
export interface Manifest {
  /** SHA-256 by path. */
  readonly files: Readonly<Record<string, string>>;
  /** The columns of the data that the model was fitted on, by which new data is read. */
  readonly inputs?: readonly ModelInput[];
  /** The options that the user gave for reading that data. Saved only where the inputs have no readings of their own. */
  readonly reading?: Readonly<Record<string, unknown>>;
}
