// Gives the tests of the `browser` project a Chromium to launch.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { projectPath } from "../../support/command.ts";
import { cacheFolder, installOnce } from "../../support/install-once.ts";

const PACKAGE = projectPath("node_modules/@sparticuz/chromium");
const NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome"];

const FONT_SETTINGS = `<fontconfig>
  <dir prefix="relative">fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
</fontconfig>
`;

/** The package is built for Linux on x64 with glibc. */
const packageFits = () =>
  process.platform === "linux" && process.arch === "x64" && process.report.getReport().header.glibcVersionRuntime;

/**
 * The package's own `executablePath` unpacks its libraries and finds its fonts only on Lambda, and takes any file
 * named chromium in the temporary folder for its own. So its archives are unpacked here.
 */
function fromPackage() {
  const { version } = JSON.parse(readFileSync(join(PACKAGE, "package.json"), "utf8"));
  const folder = cacheFolder(`chromium-${version}`);
  const inflate = (name) => brotliDecompressSync(readFileSync(join(PACKAGE, "bin", `${name}.br`)));
  installOnce(folder, (draft) => {
    writeFileSync(join(draft, "chromium"), inflate("chromium"), { mode: 0o755 });
    for (const archive of ["al2023.tar", "fonts.tar", "swiftshader.tar"])
      execFileSync("tar", ["-xf", "-", "--no-same-owner"], { cwd: draft, input: inflate(archive) });
    writeFileSync(join(draft, "fonts.conf"), FONT_SETTINGS);
  });
  return {
    executablePath: join(folder, "chromium"),
    env: { LD_LIBRARY_PATH: join(folder, "lib"), FONTCONFIG_PATH: folder },
  };
}

function findChromium() {
  if (process.env.CHROMIUM_PATH) return { executablePath: process.env.CHROMIUM_PATH };
  if (packageFits()) return fromPackage();
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = onPath.find((path) => existsSync(path));
  return executablePath && { executablePath };
}

export default function setUp({ provide }) {
  const chromium = findChromium();
  if (chromium) return provide("chromium", chromium);
  const cause = "no Chromium was found. Put one on PATH, or set CHROMIUM_PATH.";
  if (process.env.CI === "true") throw new Error(cause);
  process.once("exit", () => console.error(`\n*** THE BROWSER TESTS WERE SKIPPED: ${cause} ***\n`));
}
