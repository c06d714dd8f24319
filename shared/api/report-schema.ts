// The report, as the OpenAPI document describes it. The compiler and the tests hold it to the Report type.
import * as z from "zod";
import { thresholdRuleSchema } from "../tuning/threshold/rule.ts";

export const candidateParams = z.record(z.string(), z.unknown()).describe('Values by "id.param".');

const metric = z.number().nullable().describe("Null where it is undefined.");

const scores = z.object({
  foldMetrics: z.array(metric),
  avgMetric: metric,
  stdMetric: metric,
  undefinedFolds: z.array(z.int()).optional().describe("Those with one class to rank, where Spark's 0 or 1 stands."),
  avgOfDefinedFolds: metric.optional(),
});

const earlyStopping = z.object({
  iterations: z.int().describe("Where the mean of the folds' validation curves is lowest. The refit runs this many."),
  foldIterations: z.array(z.int()).describe("Each fold's own best, at which it was scored."),
  optimism: z.number().optional().describe("The estimated share by which that lowers the loss."),
  refitParams: candidateParams,
});

const candidate = scores.extend({
  params: candidateParams,
  scoredRows: z.array(z.int().nullable()).optional().describe("By fold: how many rows its score rests on."),
  rank: z.int().describe("From 1."),
  error: z.string().optional().describe("Why there is no avgMetric."),
  stopped: z.string().optional().describe("Why the search gave it up."),
  tiedWithBest: z.boolean().optional().describe("The folds cannot tell it from the winner."),
  metrics: z.record(z.string(), scores).optional(),
  train: scores.optional(),
  earlyStopping: earlyStopping.optional(),
});

export const fold = z.object({
  trainRows: z.int(),
  validationRows: z.int(),
  labelCounts: z.record(z.string(), z.int()).optional().describe("Of the validation rows."),
});

const diagnostics = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("confusion"),
    labels: z.array(z.string()),
    counts: z.array(z.array(z.int())).describe("counts[actual][predicted]"),
  }),
  z.object({
    kind: z.literal("residuals"),
    points: z.array(z.tuple([z.number(), z.number()])).describe("A sample of [label, prediction]."),
  }),
]);

const decisionScores = z.object({
  precision: metric,
  recall: z.number(),
  falsePositiveRate: z.number(),
  f1: z.number(),
  accuracy: z.number(),
  predictedPositive: z.number().describe("The share of the rows."),
  threshold: z.number().describe("The positive class is predicted where its probability is above this."),
});

const points = z.array(z.tuple([z.number(), z.number()]));

const curves = z.object({
  positiveLabel: z.string(),
  positiveShare: z.number(),
  roc: points.describe("[false positive rate, recall]"),
  precisionRecall: points.describe("[recall, precision]"),
  calibration: z.array(z.object({ predicted: z.number(), observed: z.number(), share: z.number() })).optional(),
  thresholds: z.array(decisionScores).optional(),
});

export const report = z
  .object({
    formatVersion: z.int().optional(),
    runId: z.string(),
    name: z.string(),
    modelUri: z.string(),
    metricName: z.string(),
    largerIsBetter: z.boolean(),
    positiveLabels: z.record(z.string(), z.string()).optional().describe("By metric: the one class that it is about."),
    candidates: z.array(candidate).describe("In grid order, or in the order proposed."),
    bestIndex: z.int().describe("The candidate that was selected and refitted."),
    bestParams: candidateParams,
    bestMetric: z.number(),
    earlyStopping: earlyStopping.optional(),
    oneStandardErrorIndex: z.int().optional().describe("The simplest candidate within one standard error of the best."),
    baselineMetric: z.number().optional().describe("The mean score of a constant prediction."),
    importance: z.array(z.object({ param: z.string(), share: z.number() })),
    folds: z.array(fold),
    diagnostics: diagnostics.optional(),
    classMetrics: z
      .array(z.object({ label: z.string(), rows: z.int(), precision: metric, recall: metric, f1: z.number() }))
      .optional(),
    curves: curves.optional().describe("Of two classes, on the validation rows."),
    threshold: decisionScores
      .extend({ positiveLabel: z.string(), rule: thresholdRuleSchema })
      .optional()
      .describe("What the run chose and saved with the model. Each fold is scored at the other folds' choice."),
    columnImportance: z
      .array(z.object({ column: z.string(), importance: z.number() }))
      .optional()
      .describe("How much worse the metric gets on held-out rows when each column is shuffled, largest first."),
    nested: scores.extend({ bestParams: z.array(candidateParams.nullable()) }).optional(),
    blend: scores
      .extend({
        members: z.array(z.object({ candidate: z.int(), weight: z.number() })).describe("Heaviest first."),
        fittedOn: z.enum(["folds", "allRows"]),
        numModels: z.int(),
        secondLayer: z
          .object({
            weights: z.array(z.number()).describe("In the order of members."),
            share: z.number().describe("How much of the answer is the layer's."),
            penalty: z.number(),
            gain: z.number().describe("The share of the weighted mean's held-out loss that it saved."),
          })
          .optional()
          .describe("Present if the saved model has a linear model over its members' predictions."),
        byFits: z
          .array(z.object({ fits: z.int(), candidates: z.int(), loss: z.number() }))
          .optional()
          .describe("The held-out loss of a weighted mean of only the search's first candidates."),
        byFitsLoss: z.enum(["logLoss", "rmse", "mae"]).optional(),
        metrics: z.record(z.string(), scores).optional(),
      })
      .optional()
      .describe("The saved model, if it is a blend. Each fold is scored with weights chosen without its rows."),
    timeLimit: z
      .object({ maxSeconds: z.number(), unfinished: z.int().describe("Candidates.") })
      .optional()
      .describe("Present if limits.maxSeconds cut the search short."),
    failures: z.array(z.object({ cause: z.string(), candidates: z.array(z.int()) })),
    warnings: z.array(z.string()),
    numFits: z.int(),
    timing: z
      .object({
        fitSeconds: z.array(z.number()),
        scoreSeconds: z.array(z.number()),
        reusedFits: z.int().optional().describe("How many of numFits were taken from earlier runs."),
        longestPathSeconds: z
          .number()
          .optional()
          .describe("The steps that run alone, and the slowest task of each round."),
      })
      .describe("The lists are by candidate."),
    data: z.object({ uri: z.string(), rows: z.int(), hash: z.string(), notes: z.array(z.string()) }),
    test: z
      .object({
        uri: z.string(),
        rows: z.int().describe("Those that the score rests on."),
        skippedRows: z.int().optional().describe("How many more the model gave no answer for."),
        metric,
        error: z.string().optional(),
        metrics: z.record(z.string(), metric).optional(),
      })
      .optional(),
    promotion: z
      .object({
        name: z.string(),
        promoted: z.boolean(),
        reason: z.string(),
        version: z.int().optional(),
        movedTo: z
          .object({ version: z.int(), runId: z.string() })
          .optional()
          .describe("Where the name points today, if it has moved since."),
      })
      .optional(),
    outOfFoldUri: z.string().optional(),
    cost: z.object({ usd: z.number(), usage: z.record(z.string(), z.number().optional()) }).optional(),
    createdAt: z.iso.datetime(),
    finishedAt: z.iso.datetime(),
  })
  .meta({ id: "Report" });
