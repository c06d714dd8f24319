import * as z from "zod";
import { COLUMN_TYPES } from "../frame/column.ts";
import { DATA_LIMITS } from "./limits.ts";

/** How to read a data source. Whatever is left out is worked out from the data. */
export const dataOptionsSchema = z
  .strictObject({
    format: z
      .enum(["csv", "jsonl", "json", "libsvm", "parquet", "arrow", "arff", "xlsx"])
      .describe("The format of the files. By default, told from each file's content and name."),
    encoding: z.string().min(1).describe("The encoding of text files, such as utf-8, windows-1250 or shift_jis."),
    delimiter: z
      .string()
      .regex(/^(?:(?!["\r\n])\p{ASCII}){1,4}$/u, "must be 1 to 4 ASCII characters, with no quote or line break")
      .describe("What separates the fields of a CSV line. By default a comma, semicolon, tab, pipe or \\x01."),
    header: z
      .union([z.boolean(), z.int().min(1)])
      .describe("The line or sheet row of the column names; true is the first. With false, they are _c0, _c1, ..."),
    totals: z.boolean().describe("Whether the last row holds totals, and is left out. By default, if it adds up."),
    units: z
      .boolean()
      .describe("Whether the row below the header holds units, and is left out. By default, if they are known ones."),
    repeatedHeader: z
      .boolean()
      .describe("Whether rows that repeat the header are left out. By default they are, with a note."),
    quotes: z
      .enum(["doubled", "backslash", "none"])
      .describe('How a quote is written inside a quoted CSV field: "" or \\". With none, quotes are plain text.'),
    trim: z
      .boolean()
      .describe("Whether to drop spaces around values. By default, only in CSV whose fields are all padded."),
    normalize: z
      .boolean()
      .describe("Whether to join letters and their accents into single characters (Unicode's NFC)."),
    sheet: z.union([z.string(), z.int().min(1)]).describe("The sheet of an .xlsx file, by name or counted from 1."),
    decimal: z.enum([".", ","]).describe("The decimal mark."),
    thousands: z.enum([",", ".", " ", "'", ""]).describe('The mark between thousands, or "" for none.'),
    missing: z
      .array(z.string())
      .describe("The words for a missing value, in every column. By default NA, null and the like, except in text."),
    dateOrder: z
      .enum(["dmy", "mdy", "ymd", "none"])
      .describe("How to read a date such as 01/02/03. With none, dates stay as they are written."),
    types: z.record(z.string(), z.enum(COLUMN_TYPES)).describe("Types by column name, in place of the inferred ones."),
    replace: z
      .record(z.string(), z.record(z.string(), z.string()))
      .describe(
        'By text column: cells to read as others, such as {label: {"1.0": "1"}}. Among numbers or dates, a word that is read as "" is a missing value.',
      ),
    strip: z
      .record(z.string(), z.string().min(1))
      .describe('By column: a unit to drop from the start or end of its cells, such as {weight: "kg"}.'),
    dropMissing: z
      .array(z.string())
      .describe("Rows are left out, and counted, where one of these columns is blank, NA, NaN or infinite."),
    numFeatures: z
      .int()
      .min(1)
      .max(DATA_LIMITS.numFeatures)
      .describe("The size of libsvm's vectors. By default, the largest index."),
  })
  .partial();

export type DataOptions = z.infer<typeof dataOptionsSchema>;
