// Paths with `*`, `?`, `[a-z]`, `{a,b}` and `**`, as a shell reads them.
import { readdirSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import { quote } from "../../base/wording.ts";
import { isS3Uri } from "../../store/locate.ts";
import { fileAt, filesBelow, pathBelow, type SourceFile, slashed } from "./listing.ts";

export interface Wildcard {
  /** The folders before the first part that has a wildcard. */
  readonly folder: string;
  readonly parts: readonly string[];
}

const WILDCARD = /[*?]|\[.+\]|\{.*,.*\}/;

/** Splits an absolute uri at its first wildcard. Gives undefined if it has none. */
export function wildcardOf(uri: string): Wildcard | undefined {
  const parts = slashed(uri).split("/");
  const first = parts.findIndex((part) => WILDCARD.test(part));
  return first < 0 ? undefined : { folder: parts.slice(0, first).join("/") || "/", parts: parts.slice(first) };
}

const escaped = (text: string) => text.replace(/[\\^$.*?+()[\]{}|]/g, "\\$&");

/** One part of a path, as the source of a regular expression. */
const translated = (part: string): string =>
  part.replace(
    /\*+|\?|\[([!^]?)([^\]]+)\]|\{([^{}]*,[^{}]*)\}|[^\w\s]/gu,
    (match, not, set?: string, choices?: string) => {
      if (match[0] === "*") return "[^/]*";
      if (match === "?") return "[^/]";
      if (set) return `[${not && "^/"}${set.replace(/[\\[]/g, "\\$&")}]`;
      return choices ? `(?:${choices.split(",").map(translated).join("|")})` : escaped(match);
    },
  );

/** Matches a path, or a folder above it. A folder such as `[old]` also matches itself. */
function matcherOf(parts: readonly string[]): RegExp {
  const source = parts
    .map((part) => (part === "**" ? "(?:[^/]+/)*" : `(?:${translated(part)}|${escaped(part)})/`))
    .join("");
  try {
    return new RegExp(`^${source}`, "u");
  } catch {
    throw new InputError(`${quote(parts.join("/"))} is not a valid wildcard. Correct its brackets.`);
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return [];
    throw new InputError(`the folder ${folder} cannot be listed. Check its permissions.`, { cause: error });
  }
}

/** On a disk, only the folders that can hold a match are entered. S3 has no folders to skip. */
function placesToList({ folder, parts }: Wildcard): string[] {
  let places = [folder];
  for (const part of isS3Uri(folder) ? [] : parts) {
    if (part === "**") break;
    const matcher = matcherOf([part]);
    places = places.flatMap((place) =>
      namesIn(place)
        .filter((name) => matcher.test(`${name}/`))
        .map((name) => `${place}/${name}`),
    );
  }
  return places;
}

/** The files that match, and those below the folders that do, sorted. */
export async function filesMatching(wildcard: Wildcard): Promise<SourceFile[]> {
  const matcher = matcherOf(wildcard.parts);
  const listed: SourceFile[][] = [];
  for (const place of placesToList(wildcard)) {
    const file = isS3Uri(place) ? undefined : await fileAt(place);
    listed.push(file ? [file] : await filesBelow(place));
  }
  return listed
    .flat()
    .filter(({ uri }) => matcher.test(`${pathBelow(wildcard.folder, uri)}/`))
    .sort((a, b) => (a.uri < b.uri ? -1 : 1));
}
