import type { FitContext } from "../../base/fit-context.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { seed } from "../../params/common.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { classImpurity, pruneTree, treeParams } from "../tree/params.ts";
import { readTree } from "../tree/saved-trees.ts";
import { classificationSet, fitTree } from "../tree/training.ts";
import { withOneTree } from "../tree/tree-model.ts";
import { VotingModel } from "../tree/voting.ts";
import { sparkTreeBytes } from "../working-memory.ts";
import { Classifier, probabilisticParams } from "./classifier.ts";

const params = { ...probabilisticParams, ...treeParams, impurity: classImpurity, pruneTree, seed: seed(159147643) };

export class DecisionTreeClassifier extends declareStage(Classifier, {
  type: "DecisionTreeClassifier",
  workingBytes: sparkTreeBytes,
  // Raw scores are the class counts in a row's leaf, so a large leaf outranks a pure one.
  rawScoresRankBadly: true,
  spark: "org.apache.spark.ml.classification.DecisionTreeClassifier",
  summary: "Classifies by one tree of tests on single features.",
  params,
}) {
  protected override outputSchema(input: Schema): Schema {
    return super.outputSchema(input).add(this.settings.leafCol, "double");
  }

  train(data: DataFrame, context: FitContext): DecisionTreeClassificationModel {
    const { rows, classLabels } = classificationSet(data, this.settings);
    return new DecisionTreeClassificationModel(fitTree(rows, this.settings, "classWeights", context)).withLabels(
      classLabels,
    );
  }

  protected override narrow(wider: DecisionTreeClassificationModel): DecisionTreeClassificationModel {
    const { ensemble, classLabels } = wider;
    const { maxDepth, pruneTree } = this.settings;
    return new DecisionTreeClassificationModel(ensemble.cut(1, maxDepth, pruneTree)).withLabels(classLabels);
  }
}

export class DecisionTreeClassificationModel extends withOneTree(
  declareStage(VotingModel, {
    type: "DecisionTreeClassificationModel",
    spark: "org.apache.spark.ml.classification.DecisionTreeClassificationModel",
    summary: "A fitted DecisionTreeClassifier.",
    params,
  }),
) {
  override write(): SavedForm {
    return { ...super.write(), extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<DecisionTreeClassificationModel> {
    return new DecisionTreeClassificationModel(await readTree(saved, "classWeights")).withSavedLabels(saved);
  }
}
