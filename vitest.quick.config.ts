// `npm run test:quick`: every test that needs no LocalStack, browser or packed package.
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export const BUILD = "test/support/build.mjs";
const TYPESCRIPT = new URL("test/support/typescript.mjs", import.meta.url).href;

// Tests run much code briefly, so V8's defaults spend nearly half their CPU time on optimising it and on collecting garbage.
const V8_FLAGS = [
  "--min-semi-space-size=32",
  "--max-semi-space-size=32",
  "--single-threaded-gc",
  "--max-inlined-bytecode-size-cumulative=200",
  // Later versions have no such flag, and a cheaper compiler for code that is only warm.
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=1000000"] : []),
];

export const local = {
  name: "local",
  testTimeout: 180_000,
  hookTimeout: 600_000,
  globalSetup: [BUILD],
  include: ["test/**/*.test.ts"],
  exclude: ["test/integration/{stack,browser,package}/**"],
  maxWorkers: availableParallelism(),
  isolate: false,
  // Node loads the modules itself. Under Vite each use of an import calls a getter, which slows every fit.
  experimental: { viteModuleRunner: false, nodeLoader: false },
  execArgv: ["--import", TYPESCRIPT, "--enable-source-maps", ...V8_FLAGS],
  env: {
    // Node parses these certificates on every start, which doubles the cost of a short command. No test here uses TLS.
    NODE_EXTRA_CA_CERTS: "",
    // The CDK's own check of each template takes seconds and can only warn. `npm run lint:templates` is the one that fails.
    CDK_VALIDATION: "false",
  },
  setupFiles: ["test/support/fresh-state.ts"],
};

export default defineConfig({ test: local });
