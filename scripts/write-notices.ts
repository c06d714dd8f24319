import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Metafile } from "esbuild";

/** Writes the licence of every package whose code the bundles carry. */
export function writeNotices(bundles: readonly Metafile[]): void {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = Array.from(folders, (folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    // The package's own LICENSE is the Apache text, which is too long to repeat for each part of the AWS SDK.
    const text = file && license !== "Apache-2.0" ? readFileSync(join(folder, file), "utf8").trim() : "";
    return `${name} ${version} (${license})\n${text && `\n${text}\n`}`;
  });
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", [...new Set(notices)].sort().join("\n---\n\n"));
}
