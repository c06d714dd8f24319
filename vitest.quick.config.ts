// `npm run test:quick`: every test that needs no LocalStack, browser or packed package.
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export const BUILD = "test/support/build.ts";

export const local = {
  name: "local",
  testTimeout: 180_000,
  hookTimeout: 600_000,
  globalSetup: [BUILD],
  include: ["test/**/*.test.ts"],
  exclude: ["test/integration/{stack,browser,package}/**"],
  maxWorkers: availableParallelism(),
  isolate: false,
  // Node parses these certificates on every start, which doubles the cost of a short command. No test here uses TLS.
  env: { NODE_EXTRA_CA_CERTS: "" },
  setupFiles: ["test/support/fresh-state.ts"],
};

export default defineConfig({ test: local });
