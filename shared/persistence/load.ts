import { FanfoldError, InputError, messageOf, NotFoundError, placed } from "../base/errors.ts";
import { isRecord, sha256 } from "../base/json.ts";
import { quote } from "../base/wording.ts";
import { isPlainParam } from "../params/spec.ts";
import { checkFormatVersion } from "../store/documents.ts";
import { joinKey } from "../store/keys.ts";
import { type Location, locate } from "../store/locate.ts";
import { decodeValue } from "./decode-value.ts";
import { isMetadataFile, MANIFEST, type Manifest, METADATA, SAVE_AGAIN } from "./manifest.ts";
import { classOfType, registeredClasses, savedClassName } from "./registry.ts";
import type { PackedTable, Persistent, PersistentClass, SavedStage } from "./saved-form.ts";
import type { SparkColumns } from "./spark-types.ts";

const SAVED_INPUT = {
  struct: {
    name: "string",
    type: "string",
    size: { nullable: "integer" },
    reading: { nullable: { struct: { missing: { nullable: { array: "string" } } } } },
  },
} as const;

const recordOr = (value: unknown) => (isRecord(value) ? value : {});

function parseObject(bytes: Uint8Array, uri: string): Record<string, unknown> {
  try {
    // Python writes an undefined metric as a bare NaN, which is not JSON.
    const text = new TextDecoder()
      .decode(bytes)
      .replace(/"(?:[^"\\]|\\.)*"?|-?Infinity|NaN/g, (token) => (token[0] === '"' ? token : `"${token}"`));
    const parsed: unknown = JSON.parse(text);
    if (isRecord(parsed)) return parsed;
  } catch {}
  throw new InputError(`${uri} is not a JSON object. ${SAVE_AGAIN}`);
}

/** Reads the manifest. It is undefined for a model that Spark saved, which has none. */
export async function readManifest({ store, key }: Location): Promise<Manifest | undefined> {
  const uri = store.uri(joinKey(key, MANIFEST));
  const bytes = await store.get(joinKey(key, MANIFEST));
  if (!bytes) return undefined;
  const manifest = parseObject(bytes, uri);
  checkFormatVersion(manifest.formatVersion, uri);
  decodeValue(
    manifest,
    {
      struct: {
        files: { map: ["string", "string"] },
        inputs: { nullable: { array: SAVED_INPUT } },
      },
    },
    uri,
  );
  return manifest as unknown as Manifest;
}

/** The files of one saved model, each checked against the manifest if there is one. */
class SavedFiles {
  constructor(
    private readonly location: Location,
    readonly manifest: Manifest | undefined,
  ) {}

  uri(path: string): string {
    return this.location.store.uri(joinKey(this.location.key, path));
  }

  async read(path: string): Promise<Uint8Array> {
    const bytes = await this.location.store.get(joinKey(this.location.key, path));
    if (!bytes && path === METADATA)
      throw new NotFoundError(`there is no saved model at ${this.uri("")}: it lacks ${METADATA}.`);
    if (!bytes) throw new InputError(`${this.uri(path)} is missing. ${SAVE_AGAIN}`);
    if (this.manifest && this.manifest.files[path] !== sha256(bytes)) {
      throw new InputError(
        `${this.uri(path)} is damaged: it does not match its checksum in ${MANIFEST}. ${SAVE_AGAIN}`,
      );
    }
    return bytes;
  }

  private async pathsIn(folder: string): Promise<string[]> {
    const { store, key } = this.location;
    if (this.manifest) return Object.keys(this.manifest.files).filter((path) => path.startsWith(`${folder}/`));
    return (await store.list(joinKey(key, folder))).map((object) => object.key.slice(key === "" ? 0 : key.length + 1));
  }

  async metadata(folder: string): Promise<Record<string, unknown>> {
    const listed = this.manifest ? [] : await this.pathsIn(joinKey(folder, "metadata"));
    const [path = joinKey(folder, METADATA), other] = listed.filter((path) => isMetadataFile(path, folder));
    if (other) {
      throw new InputError(
        `${this.uri(folder)} has two metadata files, so one model was copied over another. ${SAVE_AGAIN}`,
      );
    }
    return parseObject(await this.read(path), this.uri(path));
  }

  async rows(folder: string): Promise<Record<string, unknown>[]> {
    const { readTable } = await import("./read-table.ts");
    return (await Promise.all((await this.partsOf(folder)).map(({ bytes, uri }) => readTable(bytes, uri)))).flat();
  }

  async packed(folder: string, columns: SparkColumns): Promise<PackedTable> {
    const { readPackedTable } = await import("./read-packed-table.ts");
    return readPackedTable(await this.partsOf(folder), columns, this.uri(folder));
  }

  private async partsOf(folder: string): Promise<{ bytes: Uint8Array; uri: string }[]> {
    const parts = (await this.pathsIn(folder)).filter((path) => /\/[^./_][^/]*\.parquet$/.test(path));
    if (parts.length === 0) throw new InputError(`${this.uri(folder)} has no Parquet file. ${SAVE_AGAIN}`);
    return Promise.all(parts.map(async (path) => ({ bytes: await this.read(path), uri: this.uri(path) })));
  }
}

function classNamed(name: string, uri: string): PersistentClass {
  // PySpark writes its own class names for a pipeline that holds a OneVsRest or a validator.
  const pythonType = /^pyspark\.ml\.\w+\.(\w+)$/.exec(name)?.[1];
  const isNamed = ({ declaration }: PersistentClass) =>
    savedClassName(declaration) === name || (declaration.spark && declaration.type === pythonType);
  const likely = classOfType(name.slice(name.lastIndexOf(".") + 1));
  const found = likely && isNamed(likely) ? likely : registeredClasses().find(isNamed);
  if (found) return found;
  const remedy = name.startsWith("fanfold.")
    ? 'It is a custom stage: name its file with --stages, or call registerStages. For that, import loadPredictor from "fanfold", not "fanfold/predict".'
    : "fanfold has no such stage; `fanfold stages` lists those that it has.";
  throw new InputError(`${uri} holds a ${quote(name)}. ${remedy}`);
}

async function readComponent(files: SavedFiles, folder: string): Promise<Persistent> {
  const uri = files.uri(folder);
  const metadata = await files.metadata(folder);
  const ours = recordOr(metadata.fanfold);
  if (metadata.fanfold) checkFormatVersion(ours.formatVersion, uri);
  if (ours.hasManifest && !files.manifest)
    throw new InputError(`${uri} is incomplete: it lacks ${MANIFEST}. ${SAVE_AGAIN}`);
  const stageClass = classNamed(decodeValue(metadata.class, "string", `${uri}: class`), uri);
  const chosen = { ...recordOr(metadata.paramMap), ...recordOr(ours.paramMap) };
  const defaults = { ...sparkDefaults(metadata, stageClass), ...recordOr(ours.defaultParamMap) };

  const rows: SavedStage["rows"] = async (table, columns) => {
    const place = files.uri(joinKey(folder, table));
    return (await files.rows(joinKey(folder, table))).map((row) =>
      decodeValue(row, { struct: columns }, place),
    ) as never;
  };
  const saved: SavedStage = {
    uid: decodeValue(metadata.uid, "string", `${uri}: uid`),
    metadata,
    paramMap: { ...defaults, ...chosen },
    extra: recordOr(ours.extra),
    value: (value, type, name) => decodeValue(value, type, `${uri}: ${name}`),
    rows,
    packed: (table, columns) => files.packed(joinKey(folder, table), columns),
    async row(table, columns) {
      const all = await rows(table, columns);
      if (all.length === 1) return all[0];
      throw new InputError(`${uri}/${table} has ${all.length} rows, where one is expected. ${SAVE_AGAIN}`);
    },
    file: (name) => files.read(joinKey(folder, name)),
    async child(name, kind) {
      const child = await readComponent(files, joinKey(folder, name));
      if (child instanceof kind) return child;
      throw new InputError(`${uri}/${name} holds a ${child.declaration.type}, which cannot stand there. ${SAVE_AGAIN}`);
    },
  };

  let component: Persistent;
  try {
    component = await (stageClass.read?.(saved) ?? new (stageClass as unknown as new () => Persistent)());
  } catch (error) {
    if (error instanceof FanfoldError) throw error;
    throw new InputError(`${uri} is damaged (${messageOf(error)}). ${SAVE_AGAIN}`, { cause: error });
  }
  try {
    return component.adopt(saved.uid, plainParams(chosen, stageClass), plainParams(defaults, stageClass));
  } catch (error) {
    throw placed(error, uri);
  }
}

/** A later Spark gives each new param the default that keeps its old behaviour, so an unknown default is passed over. */
function sparkDefaults(metadata: Record<string, unknown>, { declaration }: PersistentClass): Record<string, unknown> {
  const saved = Object.entries(recordOr(metadata.defaultParamMap));
  return Object.fromEntries(saved.filter(([name]) => !declaration.spark || Object.hasOwn(declaration.params, name)));
}

/** The saved params that the loader sets. An unknown param that was set might change predictions, so it is refused. */
function plainParams(values: Record<string, unknown>, { declaration }: PersistentClass): [string, unknown][] {
  return Object.entries(values).filter(([name]) => {
    if (Object.hasOwn(declaration.params, name)) return isPlainParam(declaration.params[name]);
    if (declaration.container) return false;
    throw new InputError(
      `${declaration.type} has no param ${quote(name)}, which the saved stage sets. Save it without that param, or update fanfold.`,
    );
  });
}

export async function loadComponent(where: string | Location): Promise<Persistent> {
  const location = typeof where === "string" ? await locate(where) : where;
  const manifest = await readManifest(location);
  const component = await readComponent(new SavedFiles(location, manifest), "");
  return manifest?.inputs
    ? Object.assign(component, { savedInputs: manifest.inputs, statedOptions: manifest.reading })
    : component;
}
