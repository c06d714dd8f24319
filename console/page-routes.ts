// The routes that only the page needs, which a stack's API does not offer.
import * as z from "zod";
import type { Handlers, RouteTable } from "../shared/api/route.ts";
import { TooLargeError } from "../shared/api/router.ts";
import { InputError, placed } from "../shared/base/errors.ts";
import { PRESET_NAMES, TASKS } from "../shared/draft/choices.ts";
import { draftExperiment } from "../shared/draft/draft.ts";
import { mebibytes } from "../shared/io/limits.ts";
import { readData } from "../shared/io/read-data.ts";
import { listSource } from "../shared/io/source.ts";
import { isPipe } from "../shared/io/sources/pipes.ts";
import type { RunService } from "../shared/run/service.ts";
import { filesNearby, uploadedFiles } from "./data-files.ts";
import { clip, formatValue } from "./page/format.ts";

import { reportHtml } from "./report-html.ts";

const PREVIEW_ROWS = 5;
const MAX_CELL_LENGTH = 40;
/** A preview and a draft read all the rows into the server's memory. */
const MAX_READ_BYTES = 512 * 2 ** 20;

const uri = z.string().min(1);

export const PAGE_ROUTES = {
  getSession: {
    method: "GET",
    path: "/session",
    summary: "Say which store or stack this is",
    response: z.object({ label: z.string() }),
  },
  listData: {
    method: "GET",
    path: "/data",
    summary: "List the files to pick from",
    response: z.object({ files: z.array(z.object({ uri, name: z.string(), bytes: z.int() })), example: z.string() }),
  },
  previewData: {
    method: "POST",
    path: "/data/preview",
    summary: "Get a table's columns and first rows",
    body: z.strictObject({ uri }),
    response: z.object({
      uri,
      numRows: z.int(),
      columns: z.array(z.object({ name: z.string(), type: z.string() })),
      rows: z.array(z.array(z.string())),
    }),
  },
  draft: {
    method: "POST",
    path: "/draft",
    summary: "Draft an experiment for a table",
    body: z.strictObject({
      uri,
      label: z.string(),
      preset: z.enum(PRESET_NAMES).optional(),
      cpuMinutes: z.number().positive().optional(),
      task: z.enum(TASKS).optional(),
      positive: z.string().optional(),
    }),
    response: z.object({ text: z.string(), notes: z.array(z.string()) }),
  },
  getReportFile: {
    method: "GET",
    path: "/runs/{runId}/report-file",
    summary: "Get a run's report as one HTML file",
    response: z.object({ html: z.string() }),
  },
} as const satisfies RouteTable;

export function pageHandlers(service: RunService, label: string): Handlers<typeof PAGE_ROUTES> {
  const { runner } = service;

  /** The uri in full, if a run may read it and it is small enough. */
  async function admit(given: string): Promise<string> {
    await runner.checkDataUri(given, "uri");
    if (isPipe(given))
      throw new InputError(`${given} is a pipe. Save its data to a file, and name that.`, { field: "uri" });
    const source = await listSource(given).catch((error: unknown) => Promise.reject(placed(error, "uri", "uri")));
    if (source.files.reduce((bytes, { size }) => bytes + size, 0) <= MAX_READ_BYTES) return source.uri;
    const remedy = "Draft the experiment from a sample, then set data.uri to the whole.";
    throw new TooLargeError(`${source.uri} is over ${mebibytes(MAX_READ_BYTES)}. ${remedy}`, { field: "uri" });
  }

  return {
    getSession: async () => ({ label }),
    getReportFile: async ({ path }) => ({ html: reportHtml(await service.report(path.runId)) }),

    async listData() {
      const uploads = await uploadedFiles(runner.store);
      if ((await runner.capacity()).lambda) return { files: uploads, example: runner.store.uri("data/train.csv") };
      return { files: [...filesNearby(), ...uploads], example: "data/train.csv or s3://bucket/key" };
    },

    async previewData({ body }) {
      const admitted = await admit(body.uri);
      const data = await readData(admitted);
      const cellsOf = (row: Record<string, unknown>) =>
        data.columns.map((name) =>
          clip(
            typeof row[name] === "number" ? String(row[name]) : formatValue(row[name] ?? undefined),
            MAX_CELL_LENGTH,
          ),
        );
      const rows = data.limit(PREVIEW_ROWS).collect().map(cellsOf);
      return { uri: admitted, numRows: data.numRows, columns: data.schema.fields, rows };
    },

    async draft({ body: { uri, ...choices } }) {
      const notes: string[] = [];
      return {
        text: await draftExperiment(await admit(uri), { ...choices, onNote: (note) => notes.push(note) }),
        notes,
      };
    },
  };
}
