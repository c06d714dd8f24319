import { DeniedError, InputError, NotFoundError } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import { locate } from "../store/locate.ts";
import { DATA_LIMITS } from "./limits.ts";
import { currentFiles, tablesAmong, tablesAround } from "./sources/lake-tables.ts";
import { fileAt, filesBelow, type Partitions, partitionsIn, pathBelow, type SourceFile } from "./sources/listing.ts";
import { copyOfPipe, isPipe, pipeName } from "./sources/pipes.ts";
import { dataFileTest } from "./sources/side-files.ts";
import { filesMatching, wildcardOf } from "./sources/wildcards.ts";

/** The files of a data source as they were at one moment, in the order of their rows. */
export interface Source {
  readonly uri: string;
  readonly files: readonly SourceFile[];
  /** If the source is a Delta table, the files of its log that chose `files`. */
  readonly log?: readonly SourceFile[];
}

async function pipeSource(uri: string): Promise<Source> {
  const copy = await copyOfPipe(uri);
  const [{ size, version }] = (await listSource(copy)).files;
  return { uri: pipeName(uri), files: [{ uri: pipeName(uri), size, version, copy }] };
}

/** Lists a file, a folder, a pipe, an S3 object or prefix, a Delta table, or what a wildcard matches. */
export async function listSource(given: string): Promise<Source> {
  if (isPipe(given)) return pipeSource(given);
  try {
    const single = await fileAt(given);
    if (single) return { uri: single.uri, files: [single] };
  } catch (error) {
    // To a caller who may read only a folder of a bucket, S3 answers "denied" where it would say "no such object".
    if (!(error instanceof DeniedError)) throw error;
    return listFolder(given).catch((later: unknown) => {
      throw later instanceof NotFoundError || later instanceof DeniedError ? error : later;
    });
  }
  return listFolder(given);
}

async function listFolder(given: string): Promise<Source> {
  const { store, key } = await locate(given);
  const uri = store.uri(key);
  const below = await filesBelow(uri);
  // A name is taken as it is written if anything has it.
  const wildcard = below.length === 0 ? wildcardOf(uri) : undefined;
  const listed = wildcard ? await filesMatching(wildcard) : below;
  if (listed.length === 0) {
    const cause = wildcard ? "matches no file" : "does not exist, or is an empty folder";
    throw new NotFoundError(`${uri} ${cause}. Name a data file, or a folder of them.`);
  }
  const pathOf = (file: SourceFile) => pathBelow(wildcard?.folder ?? uri, file.uri);
  const isData = dataFileTest(listed.map(pathOf));
  const inside = tablesAmong(listed);
  const tables = inside.length > 0 ? inside : await tablesAround(listed, wildcard ? undefined : uri);
  const { current, inTables, log } = await currentFiles(listed, tables, !wildcard && inside.length > 0);
  const files = current.flatMap((file) => {
    const logged = inTables.get(file.uri);
    if (!logged && !isData(pathOf(file))) return [];
    // A value in the log outranks that in a folder's name.
    const inPath = partitionsIn(pathOf(file)).filter(([name]) => !logged?.some(([other]) => other === name));
    return logged || wildcard ? { ...file, partitions: [...inPath, ...(logged ?? [])] } : file;
  });
  if (files.length === 0 && tables.length > 0)
    throw new InputError(`${uri} has no rows in the Delta table's latest version. Write some, or name another table.`);
  if (files.length === 0)
    throw new NotFoundError(`${uri} holds only markers and hidden files. Name a data file, or a folder of them.`);
  if (files.length > DATA_LIMITS.files) {
    throw new InputError(`${uri} holds more than ${counted(DATA_LIMITS.files, "file")}. Join them into larger ones.`);
  }
  return tables.length > 0 ? { uri, files, log } : { uri, files };
}

/** The columns that a file of the source adds to each of its rows. */
export const partitionsOf = (sourceUri: string, file: SourceFile): Partitions =>
  file.partitions ?? partitionsIn(pathBelow(sourceUri, file.uri));
