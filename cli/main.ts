import { CommanderError } from "commander";
import { InputError, messageOf } from "../shared/base/errors.ts";
import { printable } from "./output/terminal.ts";
import { program } from "./program.ts";

export async function main(): Promise<void> {
  // The SDK's notice about future Node versions is for whoever upgrades it, not for each run.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= "true";

  // A reader that has seen enough, such as `head`, is no fault.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

  // By now all output is written. Left to end by itself, Node would first take each thread's heap apart.
  process.once("beforeExit", () => {
    // A user's stage that listens too has work left.
    if (process.listenerCount("beforeExit") === 0) process.exit();
  });

  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
    } else {
      console.error(`error: ${printable(messageOf(error))}`);
      if (process.env.FANFOLD_DEBUG) console.error(error);
      process.exitCode = error instanceof InputError ? 2 : 1;
    }
  }
}
