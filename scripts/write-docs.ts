import { writeFileSync } from "node:fs";
import { referenceDocs } from "./reference-docs.ts";

for (const [path, text] of Object.entries(referenceDocs())) writeFileSync(path, text);
