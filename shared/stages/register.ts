// Importing this file makes the built-in stages known to experiments and to `load`.
import { registerStages } from "../persistence/registry.ts";
import * as builtIn from "./index.ts";

registerStages(builtIn);
