// The folder of a Delta, Hudi or Iceberg table keeps the files of its earlier versions, so not all of it is data.
import { mapConcurrently } from "../../base/concurrency.ts";
import { InputError, StoreError } from "../../base/errors.ts";
import { fileAt, filesBelow, HOW_TO_EXPORT, type Partitions, pathBelow, type SourceFile, slashed } from "./listing.ts";

/** The paths by which each format's tables are recognised. A table's folder ends where the match begins. */
const SIGNS = {
  Delta: /\/_delta_log\/[^/]+$/,
  Hudi: /\/\.hoodie\//,
  Iceberg: /\/metadata\/[^/]+\.metadata\.json(\.gz)?$/,
} as const;
const CONCURRENT_LOOKUPS = 8;

export interface LakeTable {
  readonly format: keyof typeof SIGNS;
  readonly folder: string;
  /** The files by which the table was recognised. For a Delta table, these are its log. */
  readonly signs: SourceFile[];
}

export function tablesAmong(files: readonly SourceFile[]): LakeTable[] {
  const tables = new Map<string, LakeTable>();
  for (const file of files) {
    for (const format of Object.keys(SIGNS) as LakeTable["format"][]) {
      const end = slashed(file.uri).search(SIGNS[format]);
      if (end < 0) continue;
      const folder = file.uri.slice(0, end);
      // A table may carry the metadata of other formats too, for their readers. Delta's is the one that can be read.
      if (!tables.has(folder) || (format === "Delta" && tables.get(folder)?.format !== format))
        tables.set(folder, { format, folder, signs: [] });
      if (tables.get(folder)?.format === format) tables.get(folder)?.signs.push(file);
    }
  }
  return [...tables.values()];
}

async function signsAround(folder: string): Promise<SourceFile[]> {
  try {
    const aboveData = /^(.*)\/data$/s.exec(folder)?.[1];
    const [delta, hudi, iceberg] = await Promise.all([
      filesBelow(`${folder}/_delta_log`),
      fileAt(`${folder}/.hoodie/hoodie.properties`),
      aboveData && aboveData !== "s3:/" ? filesBelow(`${aboveData}/metadata`) : [],
    ]);
    return [...delta, ...(hudi ? [hudi] : []), ...iceberg];
  } catch (error) {
    // A caller may be allowed to read a prefix, and not to list the folders beside it.
    if (error instanceof StoreError) return [];
    throw error;
  }
}

/**
 * The tables that Parquet files belong to, where only a part of a table's folder was listed, such as a partition.
 * `whole` is a folder that is known to hold none.
 */
export async function tablesAround(files: readonly SourceFile[], whole?: string): Promise<LakeTable[]> {
  const parquet = files.filter(({ uri }) => uri.endsWith(".parquet"));
  const folders = new Set(parquet.map(({ uri }) => slashed(uri).replace(/(\/[^/]*=[^/]*)*\/[^/]*$/, "")));
  // Iceberg's metadata lies beside its `data`, below which it may make folders of any name.
  const candidates =
    whole?.match(/[/\\]data$/) && parquet.length > 0
      ? [slashed(whole)]
      : [...folders].filter((folder) => folder !== "" && !(whole && folder.startsWith(slashed(whole))));
  return tablesAmong((await mapConcurrently(candidates, CONCURRENT_LOOKUPS, signsAround)).flat());
}

/**
 * Those of `files` that are outside the tables or in their latest versions; the partition values of the latter, by uri;
 * and the files of the logs that say so. If `listedWhole`, a file that a log names must be there.
 */
export async function currentFiles(files: readonly SourceFile[], tables: readonly LakeTable[], listedWhole: boolean) {
  let [current, log] = [files, [] as SourceFile[]];
  const inTables = new Map<string, Partitions | undefined>();
  for (const { format, folder, signs } of tables) {
    if (format !== "Delta") {
      throw new InputError(
        `${folder} is an Apache ${format} table, which fanfold does not read: its folder may also hold old and deleted rows. ${HOW_TO_EXPORT}`,
      );
    }
    const version = await (await import("./delta-log.ts")).readDeltaLog(folder, signs);
    const unseen = new Set(version.files.keys());
    current = current.filter(({ uri }) => {
      if (!slashed(uri).startsWith(`${slashed(folder)}/`)) return true;
      const path = pathBelow(folder, uri);
      return unseen.delete(path) && inTables.set(uri, version.files.get(path));
    });
    const [lost] = listedWhole ? unseen : [];
    if (lost) throw new InputError(`the Delta table ${folder} lacks its file ${lost}. Copy the whole table again.`);
    log = log.concat(version.log);
  }
  return { current, inTables, log };
}
