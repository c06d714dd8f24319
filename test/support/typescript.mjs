// For `node --import`: runs TypeScript as tsx does, at a fraction of its cost.
import { register } from "node:module";

register("./typescript-hooks.mjs", import.meta.url);
