// The built command, run in the test's own process. A new process spends most of a small run compiling its code, and here
// that is done once. It is for tests of what the command drafts, finds or predicts, not of processes, threads or pipes.
import { Console } from "node:console";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Writable } from "node:stream";
import { compileFunction } from "node:vm";
import { commandsOf, launchIn, projectPath, workspace } from "./command.ts";

/** A user's stages would stay registered, and the other two need the files beside the script. */
const NEEDS_A_PROCESS = ["--stages", "--workers", "--html"];

let output = { stdout: "", stderr: "" };

const streamTo = (name) =>
  new Writable({
    write(chunk, _, done) {
      output[name] += chunk;
      done();
    },
  }).setMaxListeners(0);

/** What the command takes for its process. It hears of no signal and no exit. */
const ownProcess = Object.create(process, {
  argv: { value: [], writable: true },
  exitCode: { value: 0, writable: true },
  stdout: { value: streamTo("stdout") },
  stderr: { value: streamTo("stderr") },
  once: { value() {} },
  off: { value() {} },
});

function loadProgram() {
  const filename = projectPath("dist/fanfold.cjs");
  const require = createRequire(filename);
  const script = compileFunction(`return ${readFileSync(filename, "latin1")}`, ["process", "console"], { filename });
  const program = script(ownProcess, new Console(ownProcess.stdout, ownProcess.stderr));
  // Without its own URL the program finds no worker's file, and so fits on this thread.
  return program((name) => (name === "node:process" ? ownProcess : require(name)), undefined);
}

let program: { command(): Promise<void> } | undefined;
let isRunning = false;

async function runHere(folder, args) {
  if (isRunning) throw new Error("Commands that run at once need processes: use `workspace`.");
  program ??= loadProgram();
  const before = process.cwd();
  process.chdir(folder);
  isRunning = true;
  output = { stdout: "", stderr: "" };
  Object.assign(ownProcess, { argv: [process.execPath, "fanfold", ...args], exitCode: 0 });
  try {
    await program.command();
    return { code: ownProcess.exitCode, ...output };
  } finally {
    isRunning = false;
    process.chdir(before);
  }
}

/** Runs the command in a folder. Only the flags above start a process. */
export const warmCommands = (folder) =>
  commandsOf((...args) =>
    args.some((arg) => NEEDS_A_PROCESS.includes(arg)) ? launchIn(folder, args).ended : runHere(folder, args),
  );

/** As `workspace`, whose `launch` still starts a process. */
export function warmWorkspace(experiment?) {
  const space = workspace(experiment);
  return { ...space, ...warmCommands(space.path()) };
}
