// Finds the files of a Delta table's latest version: its last whole checkpoint, and then each later commit in turn.
// The format is that of PROTOCOL.md in delta-io/delta.
import * as z from "zod";
import { mapConcurrently } from "../../base/concurrency.ts";
import { FanfoldError, InputError, messageOf } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { FileBytes } from "../formats/file-bytes.ts";
import {
  fileAt,
  HOW_TO_EXPORT,
  type Partitions,
  pathBelow,
  percentDecoded,
  type SourceFile,
  slashed,
} from "./listing.ts";

export interface DeltaVersion {
  /** Each data file's partition values, by its path in the table's folder. */
  readonly files: ReadonlyMap<string, Partitions>;
  /** The files of the log that were read to find the data files. */
  readonly log: readonly SourceFile[];
}

const texts = z.record(z.string(), z.string().nullable()).nullish();
const actionSchema = z.object({
  add: z
    .object({
      path: z.string(),
      partitionValues: texts,
      deletionVector: z.object({ storageType: z.string().nullish() }).nullish(),
    })
    .nullish(),
  remove: z.object({ path: z.string() }).nullish(),
  metaData: z
    .object({
      configuration: texts,
      schemaString: z.string().nullish(),
      partitionColumns: z.array(z.string()).nullish(),
    })
    .nullish(),
  protocol: z.object({ minReaderVersion: z.number(), readerFeatures: z.array(z.string()).nullish() }).nullish(),
  sidecar: z.object({ path: z.string() }).nullish(),
});
type Action = z.infer<typeof actionSchema>;

const COMMIT = /\/(\d{20})\.json$/;
/** Matches a checkpoint: a single file, one of several numbered parts, or a file with a uuid that may have sidecars. */
const CHECKPOINT = /\/(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.([\da-f-]{36}))?\.(?:parquet|json)$/;
/** A checkpoint's `remove`s are only for VACUUM. */
const IN_CHECKPOINT = ["add", "metaData", "protocol", "sidecar"];
const MAX_READER_VERSION = 3;
/** The features that a table may declare. The first two cannot be read, but are refused only if the table uses them. */
const KNOWN_FEATURES =
  /^(?:deletionVectors|columnMapping|timestampNtz|v2Checkpoint|vacuumProtocolCheck|(?:typeWidening|variantType)(?:-preview)?)$/;
const CONCURRENT_READS = 16;

async function jsonActions(bytes: FileBytes): Promise<Action[]> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of bytes.stream()) chunks.push(chunk);
  const lines = Buffer.concat(chunks).toString().split("\n");
  return lines.filter((line) => line.trim()).map((line) => actionSchema.parse(JSON.parse(line)));
}

async function parquetActions(bytes: FileBytes): Promise<Action[]> {
  const file = await (await import("../formats/parquet/file.ts")).ParquetFile.open(bytes);
  const columns = file
    .columns({ wantsWhole: () => true, wantsFields: () => false })
    .filter(({ name }) => IN_CHECKPOINT.includes(name));
  const actions: Action[] = [];
  for await (const { values } of file.read(columns)) {
    for (const [at, { name }] of columns.entries())
      for (const value of values[at]) if (value) actions.push(actionSchema.parse({ [name]: value }));
  }
  return actions;
}

async function actionsIn(file: SourceFile): Promise<Action[]> {
  try {
    return await (file.uri.endsWith(".json") ? jsonActions : parquetActions)(await FileBytes.open(file));
  } catch (error) {
    if (error instanceof FanfoldError) throw error;
    const cause = error instanceof z.ZodError ? `${error.issues[0].path.join(".")} is malformed` : messageOf(error);
    throw new InputError(`${file.uri} is not a sound Delta log (${cause}). Copy the table again.`, { cause: error });
  }
}

/** A writer may have died before it wrote all parts. `log` is sorted. */
function lastCheckpoint(log: readonly SourceFile[]): { version: number; parts: SourceFile[] } {
  const begun = new Map<string, SourceFile[]>();
  let last = { version: -1, parts: [] as SourceFile[] };
  for (const file of log) {
    const [, version, numParts = "1", uuid] = CHECKPOINT.exec(slashed(file.uri)) ?? [];
    if (!version) continue;
    const key = [version, numParts, uuid].join();
    const parts = [...(begun.get(key) ?? []), file];
    begun.set(key, parts);
    if (parts.length === Number(numParts)) last = { version: Number(version), parts };
  }
  return last;
}

class Replay {
  readonly added = new Map<string, NonNullable<Action["add"]>>();
  metaData: Action["metaData"];
  protocol: Action["protocol"];

  /** One commit's actions have no order, and it may remove a file and add it again with a deletion vector. */
  apply(actions: readonly Action[]): void {
    for (const { remove } of actions) if (remove) this.added.delete(percentDecoded(remove.path));
    for (const { add, metaData, protocol } of actions) {
      if (add) this.added.set(percentDecoded(add.path), add);
      this.metaData = metaData ?? this.metaData;
      this.protocol = protocol ?? this.protocol;
    }
  }

  /** What the table uses that would make its files, read as they are, another table. */
  unreadFeature(): string | undefined {
    const { minReaderVersion = 1, readerFeatures } = this.protocol ?? {};
    const unknown = readerFeatures?.find((feature) => !KNOWN_FEATURES.test(feature));
    if (minReaderVersion > MAX_READER_VERSION) return `version ${minReaderVersion} of the reader protocol`;
    if (unknown) return `the feature ${quote(unknown)}`;
    if ((this.metaData?.configuration?.["delta.columnMapping.mode"] ?? "none").toLowerCase() !== "none")
      return "column mapping";
    return [...this.added.values()].some((add) => add.deletionVector?.storageType) ? "deletion vectors" : undefined;
  }
}

function textColumnsIn(schemaString: string): Set<string> {
  try {
    const fields: { name: string; type: unknown }[] = JSON.parse(schemaString).fields;
    return new Set(fields.filter(({ type }) => type === "string").map(({ name }) => name));
  } catch {
    // The types of partition values are then told from their text, as those in folders' names are.
    return new Set();
  }
}

/** `log` is the files directly in the table's `_delta_log`. */
export async function readDeltaLog(folder: string, log: readonly SourceFile[]): Promise<DeltaVersion> {
  const lacks = (what: string) =>
    new InputError(`the log of the Delta table ${folder} lacks ${what}. Copy the whole table again.`);
  const refusal = (feature: string) =>
    new InputError(`the Delta table ${folder} uses ${feature}, which fanfold does not read. ${HOW_TO_EXPORT}`);
  const checkpoint = lastCheckpoint(log);
  const versionOf = ({ uri }: SourceFile) => Number(COMMIT.exec(slashed(uri))?.[1]);
  const commits = log.filter((file) => versionOf(file) > checkpoint.version);
  const firstAbsent = commits.findIndex((file, at) => versionOf(file) !== checkpoint.version + 1 + at);
  if (firstAbsent >= 0) throw lacks(`version ${checkpoint.version + 1 + firstAbsent}`);

  const replay = new Replay();
  const snapshot = [...checkpoint.parts];
  // A sidecar joins the list as it is found.
  for (const part of snapshot) {
    const actions = await actionsIn(part);
    replay.apply(actions);
    for (const { sidecar } of checkpoint.parts.includes(part) ? actions : []) {
      if (!sidecar) continue;
      const name = percentDecoded(sidecar.path).replace(/^.*[/\\]/s, "");
      const file = await fileAt(`${folder}/_delta_log/_sidecars/${name}`);
      if (!file) throw lacks(`the sidecar ${name}`);
      snapshot.push(file);
    }
  }
  for (const actions of await mapConcurrently(commits, CONCURRENT_READS, actionsIn)) replay.apply(actions);
  if (!replay.protocol || !replay.metaData) throw lacks("its first version, or a checkpoint");
  const feature = replay.unreadFeature();
  if (feature) throw refusal(feature);

  const names = replay.metaData.partitionColumns ?? [];
  const textColumns = textColumnsIn(replay.metaData.schemaString ?? "");
  const files = new Map<string, Partitions>();
  for (const [path, { partitionValues }] of replay.added) {
    const absolute =
      /^(?:\/|[a-z][a-z\d+.-]*:\/)/i.test(path) && path.replace(/^file:(?:\/\/)?/, "").replace(/^s3[an]:/, "s3:");
    if (absolute && !absolute.startsWith(`${slashed(folder)}/`))
      throw refusal("files outside its folder, as a shallow clone does");
    files.set(
      absolute ? pathBelow(folder, absolute) : path,
      names.map((name) => {
        const value = partitionValues?.[name] || null;
        return textColumns.has(name) ? [name, value, true] : [name, value];
      }),
    );
  }
  return { files, log: [...snapshot, ...commits] };
}
