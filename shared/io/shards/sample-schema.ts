import * as z from "zod";

const fraction = z.number().gt(0).max(1);
const seed = z.int().optional();

export const sampleSchema = z.union(
  [
    z
      .number()
      .positive()
      .refine((size) => size < 1 || Number.isInteger(size), "must be a fraction, or a whole number of rows"),
    z.strictObject({ rows: z.int().min(1), seed }),
    z.strictObject({ fraction, seed }),
  ],
  { error: "must be a number of rows, a fraction up to 1, {rows, seed} or {fraction, seed}" },
);

export type Sample = z.output<typeof sampleSchema>;
