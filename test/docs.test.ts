// The manual's samples are run in a copy of examples/churn.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { referenceDocs } from "../scripts/reference-docs.ts";
import { checkExperiment } from "../shared/run/estimate.ts";
import { parseExperiment } from "../shared/run/experiment/schema.ts";
import { run } from "./integration/package/install.ts";
import { projectPath, WITH_TYPESCRIPT } from "./support/command.ts";
import { linkedProject } from "./support/linked-project.ts";
import { warmCommands } from "./support/warm-command.ts";

const read = (path) => readFileSync(projectPath(path), "utf8");
const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(projectPath("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const blocksOf = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms")), ([, text]) => text);
const pagesWith = (language) => PAGES.filter((page) => blocksOf(page, language).length > 0);
/** What needs AWS is compiled here, and its like is run by the tests of the stack. */
const needsAws = (text) => /--stack|stack: "|aws-cdk-lib|"s3:\/\//.test(text);

test("every TypeScript sample compiles", async () => {
  const folder = linkedProject();
  for (const [at, text] of PAGES.flatMap((page) => blocksOf(page, "ts")).entries())
    writeFileSync(join(folder, `sample-${at}.ts`), text);
  const paths = {
    fanfold: [projectPath("shared/index.ts")],
    "fanfold/predict": [projectPath("shared/library/predict.ts")],
    "fanfold/cdk": [projectPath("infra/index.ts")],
  };
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({
      extends: projectPath("tsconfig.json"),
      compilerOptions: { paths, declaration: false },
      include: ["*.ts"],
    }),
  );
  // Each further thread would work out the library's types again.
  expect(await run(folder, projectPath("node_modules/.bin/tsc"), "--singleThreaded")).toBe("");
});

test.each(pagesWith("ts"))("the samples of %s run", async (page) => {
  const folder = linkedProject();
  for (const text of blocksOf(page, "ts").filter((block) => !needsAws(block))) {
    writeFileSync(join(folder, "sample.ts"), text);
    await expect(run(folder, process.execPath, ...WITH_TYPESCRIPT, "sample.ts")).resolves.toBeTypeOf("string");
  }
});

const commandsOf = (page) =>
  blocksOf(page, "sh")
    .flatMap((block) => block.split("\n"))
    .filter((line) => /^(npx )?fanfold (?!console)/.test(line) && !needsAws(line));

// These are a newcomer's first commands, so they get a shell and processes of their own.
test("the commands of README.md run", async () => {
  const script = commandsOf("README.md").map((line) =>
    line.replace(/^(npx )?fanfold/, `"${process.execPath}" node_modules/fanfold/dist/cli.cjs`),
  );
  expect(await run(linkedProject(), "sh", "-ec", script.join("\n"))).not.toBe("");
});

const otherPages = PAGES.filter((page) => page !== "README.md" && commandsOf(page).length > 0);

test.each(otherPages)("the commands of %s run", async (page) => {
  const folder = linkedProject();
  const { fanfold } = warmCommands(folder);
  let printed = "";
  for (const line of commandsOf(page)) {
    // A shell splits the line into words, as it would for a reader.
    const script = line.replace(/^(npx )?fanfold/, "printf '%s\\n'").replaceAll("RUN_ID", "$(ls .fanfold/runs)");
    const words = (await run(folder, "sh", "-ec", script)).trimEnd().split("\n");
    const { code, stdout, stderr } = await fanfold(...words);
    expect(code, `${line}\n${stderr}`).toBe(0);
    printed += stdout;
  }
  expect(printed).not.toBe("");
});

test.each(pagesWith("yaml"))("the experiments of %s, and their fragments laid over the example, are valid", (page) => {
  for (const text of blocksOf(page, "yaml")) {
    const experiment = parseExperiment({ ...parse(read("examples/churn/experiment.yaml")), ...parse(text) });
    expect(checkExperiment(experiment, { memoryMb: 1000 }).estimate.fits).toBeGreaterThan(0);
  }
});

test.each(Object.entries(referenceDocs()))("%s is what `npm run docs` writes", (path, text) => {
  expect(read(path)).toBe(text);
});

test("every link leads to a file, and to a heading in it", () => {
  const anchorsOf = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)$/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g))
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(projectPath(target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
