// A saved validator predicts with its best model alone. Reading just that keeps all of tuning out of the bundle.
import { registerStages } from "../../shared/persistence/registry.ts";
import type { SavedStage } from "../../shared/persistence/saved-form.ts";
import { declareStage } from "../../shared/pipeline/declare.ts";
import { PipelineModel } from "../../shared/pipeline/pipeline.ts";
import { Model } from "../../shared/pipeline/stage.ts";

const read = async (saved: SavedStage) => new PipelineModel([await saved.child("bestModel", Model)]);

registerStages(
  ["CrossValidatorModel", "TrainValidationSplitModel"].map((type) => {
    const declaration = { ...PipelineModel.declaration, type, spark: `org.apache.spark.ml.tuning.${type}` };
    return Object.assign(declareStage(Model, declaration), { read });
  }),
);
