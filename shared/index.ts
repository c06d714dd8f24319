export * from "./modelling.ts";
export type { ExperimentInput as Experiment } from "./run/experiment/schema.ts";
export type { Report } from "./run/records.ts";
export { type RunOptions, runExperiment } from "./run/run-experiment.ts";
