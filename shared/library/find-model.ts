import { existsSync } from "node:fs";
import { join } from "node:path";
import { NotFoundError } from "../base/errors.ts";
import { MANIFEST } from "../persistence/manifest.ts";
import { currentVersion, MODEL_NAME, readNamedModel } from "../run/named-models/names.ts";
import { RUN_ID, runKeys } from "../run/run-keys.ts";
import { joinKey } from "../store/keys.ts";
import { type Location, locate, openStore } from "../store/locate.ts";
import type { Store } from "../store/store.ts";

export const DEFAULT_STORE = ".fanfold";

/** Where names and run ids are looked up. */
export interface ModelPlace {
  /** The folder or S3 prefix that holds the runs. For a stack, that is `s3://` and its bucket. Without it, `.fanfold`. */
  readonly store?: string;
  /** The name of a deployed stack, whose bucket is then asked of CloudFormation. */
  readonly stack?: string;
}

export interface FoundModel extends Location {
  /** Known where the model was asked for by name or run id. */
  readonly runId?: string;
  /** Which version of the name it is, if the model was asked for by name. */
  readonly version?: number;
}

export async function storeAt({ store = DEFAULT_STORE, stack }: ModelPlace): Promise<Store> {
  if (!stack) return openStore(store);
  const { findStack } = await import("../aws/find-stack.ts");
  return openStore(`s3://${(await findStack(stack)).bucket}`);
}

export async function findNamedModel(store: Store, name: string): Promise<FoundModel> {
  const { runId, version } = currentVersion(await readNamedModel(store, name));
  return { store, key: runKeys(runId).model, runId, version };
}

/** A saved model's folder or S3 uri; failing that, a model's name or a finished run's id. */
export async function findModel(model: string, place: ModelPlace = {}): Promise<FoundModel> {
  // A folder of data or code may well be called as the model is.
  if (!MODEL_NAME.test(model) || existsSync(join(model, "metadata"))) return locate(model);
  const store = await storeAt(place);
  // A service may be allowed to read models and names alone, so the run's report is not asked for.
  if (RUN_ID.test(model) && (await store.head(joinKey(runKeys(model).model, MANIFEST))))
    return { store, key: runKeys(model).model, runId: model };
  try {
    return await findNamedModel(store, model);
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
    if (existsSync(model)) return locate(model);
    throw new NotFoundError(
      `${model} is neither a model's folder, nor a name in \`fanfold models\`, nor a finished run in \`fanfold runs\`. The store is ${store.uri("")}.`,
    );
  }
}
