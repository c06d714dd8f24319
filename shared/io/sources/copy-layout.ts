import { dirname, relative } from "node:path";
import type { Source } from "../source.ts";
import type { SourceFile } from "./listing.ts";
import { slashed } from "./listing.ts";
import { wildcardOf } from "./wildcards.ts";

/** What to copy into an empty folder, and under which paths, so that `entry` there is read as the source is here. */
export function copyLayout({ uri, files, log = [] }: Source): { files: SourceFile[]; paths: string[]; entry: string } {
  if (files[0].copy) return { files: [...files], paths: ["piped"], entry: "piped" };
  const isLiteral = files[0].uri.startsWith(uri);
  const tables = log.map((file) => slashed(file.uri).replace(/\/_delta_log\/.*$/s, ""));
  const folders = [isLiteral ? uri : (wildcardOf(uri)?.folder ?? uri), ...tables];
  const root = dirname(folders.reduce((top, folder) => (folder.length < top.length ? folder : top)));
  const pathOf = (below: string) => slashed(relative(root, below));
  const all = [...files, ...log];
  return { files: all, paths: all.map((file) => pathOf(file.uri)), entry: pathOf(uri) };
}
