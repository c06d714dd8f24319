// Lists files by their uris, in a folder or on S3 alike.
import { sep } from "node:path";
import { isS3Uri, locate } from "../../store/locate.ts";
import type { ObjectInfo, Store } from "../../store/store.ts";

export interface SourceFile {
  readonly uri: string;
  readonly size: number;
  /** The file's version when it was listed. Every read asks for this version, so that a change is noticed. */
  readonly version: string;
  /** Where the bytes are, if `uri` is a pipe. */
  readonly copy?: string;
  /** The columns that it adds to each row, where these do not follow from its folders below the source. */
  readonly partitions?: Partitions;
}

/** `isText` is there where a table's schema says that the value is text, whatever it looks like. */
export type Partitions = readonly (readonly [name: string, value: string | null, isText?: true])[];

/** The remedy for a lake table that cannot be read. */
export const HOW_TO_EXPORT =
  "Export it to an empty folder, and name that: in Athena, UNLOAD (SELECT * FROM the_table) TO 's3://…' WITH (format = 'PARQUET'); in Spark, load it and call write.parquet(…).";

const fileOf = (store: Store, { key, size, version }: ObjectInfo): SourceFile => ({
  uri: store.uri(key),
  size,
  version,
});

/** The uri with `/` between its parts, on Windows too. */
export const slashed = (uri: string): string => (isS3Uri(uri) ? uri : uri.replaceAll(sep, "/"));

/** The path from a folder to a uri below it. */
export const pathBelow = (folder: string, uri: string): string => slashed(uri).slice(folder.length).replace(/^\//, "");

export async function fileAt(uri: string): Promise<SourceFile | undefined> {
  const { store, key } = await locate(uri);
  const object = key === "" ? undefined : await store.head(key);
  return object && fileOf(store, object);
}

/** Every file below the folder, at any depth, sorted. Markers such as _SUCCESS are included. */
export async function filesBelow(folder: string): Promise<SourceFile[]> {
  const { store, key } = await locate(folder);
  return (await store.list(key)).map((object) => fileOf(store, object));
}

const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

export const percentDecoded = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());

/** The columns that folders such as `year=2024/` add to each row of the file at this path. */
export function partitionsIn(path: string): Partitions {
  return path
    .split("/")
    .slice(0, -1)
    .flatMap((folder) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
      return name
        ? [[percentDecoded(name), value === NULL_PARTITION || value === "" ? null : percentDecoded(value)]]
        : [];
    });
}
