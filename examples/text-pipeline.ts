// A Pipeline of three stages is fitted, saved in Spark's layout, loaded and used.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PipelineModel } from "fanfold";
import { messages, newMessages, textPipeline } from "./messages.ts";

const model = await textPipeline().pipeline.fit(messages);

const folder = await mkdtemp(join(tmpdir(), "urgent-"));
await model.save(folder);
const loaded = await PipelineModel.load(folder);
await rm(folder, { recursive: true });

loaded.transform(newMessages).select("text", "prediction").show(2, false);
