import * as z from "zod";
import { DEFAULT_STEPS } from "./options.ts";

export const blendOptionsSchema = z.union(
  [
    z.boolean(),
    z.strictObject({
      members: z
        .enum(["folds", "refit"])
        .optional()
        .describe(
          "folds blends the models that the search fitted; refit fits each member again on all the rows. " +
            "Without it: folds, but refit with timeCol or a TrainValidationSplit.",
        ),
      steps: z
        .int()
        .min(1)
        .max(1000)
        .optional()
        .describe(`How many times the selection adds a candidate. Without it, ${DEFAULT_STEPS}.`),
      maxMembers: z.int().min(1).optional().describe("The most candidates that the blend may hold."),
      maxMegabytes: z
        .number()
        .positive()
        .optional()
        .describe("The selection adds no candidate that would take the saved model over this size."),
      secondLayer: z
        .boolean()
        .optional()
        .describe("Fits a linear model over the members' predictions, and keeps it if it wins on held-out rows."),
    }),
  ],
  { error: "must be true, false or {members, steps, maxMembers, maxMegabytes, secondLayer}" },
);

/** A blend as the user writes it. */
export type BlendOptions = z.input<typeof blendOptionsSchema>;
