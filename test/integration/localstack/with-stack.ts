// Runs a command against the stack `Fanfold`, deployed on LocalStack for the purpose.
// Usage: npm run with-stack -- COMMAND [ARGUMENT...]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { deploy } from "./cdk.ts";
import { openLocalStack } from "./server.ts";

const [command, ...args] = process.argv.slice(2);
if (!command) throw new Error("Usage: npm run with-stack -- COMMAND [ARGUMENT...]");
// LocalStack is stopped on exit, which a signal would skip.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));

const localStack = await openLocalStack();
try {
  await deploy([localStack]);
  const [code] = await once(
    spawn(command, args, { stdio: "inherit", env: { ...process.env, ...localStack.env } }),
    "exit",
  );
  process.exitCode = code ?? 1;
} finally {
  await localStack.stop();
}
