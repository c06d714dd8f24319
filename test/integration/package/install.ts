// The package as a newcomer gets it: from a tarball or a git URL, in an empty folder outside the checkout.
import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { projectPath, start } from "../../support/command.ts";
import { scratchFolder } from "../../support/scratch.ts";

// What `npm test` sets would make the inner npm act on this project.
const environment = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
  );

/** Gives stdout, or throws with all the output. */
export async function run(cwd, program, ...args) {
  const { code, stdout, stderr } = await start(program, args, { cwd, env: environment() }).ended;
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} exited with ${code}:\n${stdout}\n${stderr}`);
  return stdout;
}

/** A copy of the source alone, so that building it leaves the dist/ of the other tests be. */
async function copySource(...flags) {
  const copy = scratchFolder();
  const listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard", ...flags];
  const files = await run(projectPath(""), "git", ...listing);
  for (const file of files.split("\0").filter((name) => name && existsSync(projectPath(name))))
    cpSync(projectPath(file), join(copy, file));
  return copy;
}

export async function packTarball() {
  // The compiled kernels come along, as they take most of a build. An install from a git URL still compiles them.
  const source = await copySource("--exclude=!binary.generated.ts");
  symlinkSync(projectPath("node_modules"), join(source, "node_modules"));
  const [{ filename, files }] = JSON.parse(await run(source, "npm", "pack", "--json"));
  rmSync(join(source, "node_modules"));
  return { spec: join(source, filename), files: files.map(({ path }) => path) };
}

export async function gitUrl() {
  const source = await copySource();
  await run(source, "git", "init", "--quiet");
  await run(source, "git", "add", "--all");
  await run(
    source,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--quiet",
    "--message",
    "source",
  );
  return `git+file://${source}`;
}

/** A new project with the packages installed and the example's files in it. */
export async function projectWith(...specs) {
  const folder = join(scratchFolder(), "project");
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", ...specs);
  cpSync(projectPath("examples/churn"), folder, { recursive: true });
  return { folder, fanfold: (...args) => run(folder, join(folder, "node_modules/.bin/fanfold"), ...args) };
}
