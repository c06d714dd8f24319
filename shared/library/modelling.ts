// The public library short of runs, which is also what "fanfold" means to a file of custom stages.
import { registerStages } from "../persistence/registry.ts";
import * as stages from "../stages/index.ts";

// Registering gives each class Spark's `read()`, which a program may call before anything has asked for that class.
registerStages(stages);

export { ConflictError, FanfoldError, InputError, NotFoundError, RunError, StoreError } from "../base/errors.ts";
export type { FitContext } from "../base/fit-context.ts";
export { Evaluator } from "../evaluation/evaluator.ts";
export type {
  ArrayColumn,
  Attribute,
  BooleanColumn,
  Cell,
  Column,
  ColumnMetadata,
  ColumnType,
  DenseColumn,
  NumberColumn,
  SparseColumn,
  StringColumn,
  VectorColumn,
} from "../frame/column.ts";
export { DataFrame, type Row } from "../frame/data-frame.ts";
export { DenseMatrix } from "../frame/matrix.ts";
export { type Field, Schema } from "../frame/schema.ts";
export { DenseVector, SparseVector, type Vector, Vectors } from "../frame/vector.ts";
export { Param, type ParamPair } from "../params/param.ts";
export { ParamMap } from "../params/param-map.ts";
export { type ParamSpec, param } from "../params/spec.ts";
export { registerStages } from "../persistence/registry.ts";
export { type SavedForm, type SavedStage, type SaveOptions, table } from "../persistence/saved-form.ts";
export type { MLReader, MLWriter } from "../persistence/spark-io.ts";
export type { AdditiveScores, ScoreForm } from "../pipeline/additive-scores.ts";
export type { Component } from "../pipeline/component.ts";
export { type Declared, declareCustomStage as declareStage } from "../pipeline/declare.ts";
export { foldValidation } from "../pipeline/early-stopping.ts";
export type { KnownCategories } from "../pipeline/input-reader.ts";
export {
  Estimator,
  Model,
  type ModelOf,
  PipelineStage,
  type SlotOrigins,
  Transformer,
} from "../pipeline/stage.ts";
export {
  exportLightGbm,
  type LightGbmExport,
  type LightGbmExportOptions,
} from "../predict/lightgbm/export-lightgbm.ts";
export { loadLightGbm } from "../predict/lightgbm/load-lightgbm.ts";
export * from "../stages/index.ts";
export type { BlendOptions } from "../tuning/blend/options-schema.ts";
export { ParamGridBuilder } from "../tuning/param-grid-builder.ts";
export type {
  BlendReport,
  CandidateReport,
  Diagnostics,
  FoldReport,
  NestedReport,
  Scores,
  TuningReport,
} from "../tuning/report.ts";
export type { SearchOptions } from "../tuning/search/options.ts";
export type { CandidateParams, Grid, Range } from "../tuning/search/space.ts";
export { type ReadDataOptions, readData } from "./read-data.ts";
export * from "./validators/index.ts";
