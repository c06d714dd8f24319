import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { counted } from "../../base/wording.ts";
import { finiteVectors } from "../../frame/checked.ts";
import { type Classes, type ClassScores, readClasses } from "../../frame/classes.ts";
import type { VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { asDense, DenseVector } from "../../frame/vector.ts";
import { MultilayerPerceptron, randomWeights, weightCount } from "../../numeric/spark/multilayer-perceptron.ts";
import { descend } from "../../numeric/spark/optimize/gradient-descent.ts";
import { minimize } from "../../numeric/spark/optimize/minimize.ts";
import { softmax } from "../../numeric/statistics/softmax.ts";
import { maxIter, seed, tol } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { declareStage } from "../../pipeline/declare.ts";
import { vectorParam } from "../linalg-params.ts";
import { ClassificationTrainingSummary } from "../summaries/classification.ts";
import { summaryOf, type Training, trainingRecord } from "../summaries/training.ts";
import { ClassificationModel, Classifier, probabilisticParams } from "./classifier.ts";

const MAX_WEIGHTS = 2 ** 26;

const params = {
  ...probabilisticParams,
  layers: param.list(
    "The size of each layer: the number of features first, and the number of classes last.",
    param.integer("", { min: 1 }),
    {
      required: true,
      rule: {
        says: `with two layers or more, and at most ${MAX_WEIGHTS} weights between them`,
        holds: (sizes) => sizes.length > 1 && weightCount(sizes) <= MAX_WEIGHTS,
      },
      simpler: "lower",
    },
  ),
  solver: param.choice("The optimiser: L-BFGS, or plain gradient descent.", ["l-bfgs", "gd"], { default: "l-bfgs" }),
  stepSize: param.number("The step of gradient descent.", { default: 0.03, above: 0, simpler: "lower" }),
  maxIter: maxIter(100),
  tol: tol(1e-6),
  seed: seed(-763139545),
  initialWeights: vectorParam(
    "The weights to start from, in the order of a model's. Without them, they are drawn.",
    param.number(""),
  ),
  blockSize: param.integer(
    "The loss is averaged within blocks of this many rows and then over the blocks, so a short last block's rows weigh more.",
    { default: 128, min: 1 },
  ),
};

const SAVED = { weights: "vector" } as const;

function checkEnds(layers: readonly number[], numFeatures: number, { indices, labels }: Classes): void {
  const numClasses = labels?.length ?? 1 + indices.values.reduce((largest, index) => Math.max(largest, index), 0);
  const numOutputs = layers[layers.length - 1];
  if (layers[0] === numFeatures && (labels ? numOutputs === numClasses : numOutputs >= numClasses)) return;
  throw new InputError(
    `layers is [${layers.join(", ")}], but the data has ${counted(numFeatures, "feature")} and ${counted(numClasses, "class", "classes")}. Begin it with ${numFeatures} and end it with ${numClasses}.`,
  );
}

export class MultilayerPerceptronClassifier extends declareStage(Classifier, {
  type: "MultilayerPerceptronClassifier",
  spark: "org.apache.spark.ml.classification.MultilayerPerceptronClassifier",
  summary: "A feed-forward neural network, with sigmoid hidden layers and a softmax output.",
  params,
}) {
  protected override outputSchema(input: Schema): Schema {
    const { layers, initialWeights } = this.settings;
    const given = initialWeights?.length;
    if (given !== undefined && given !== weightCount(layers)) {
      throw new InputError(
        `initialWeights has ${counted(given, "number")}, but these layers have ${weightCount(layers)} weights. Give one for each.`,
      );
    }
    return super.outputSchema(input);
  }

  train(data: DataFrame, context: FitContext): MultilayerPerceptronClassificationModel {
    const { featuresCol, labelCol, layers, solver, stepSize, maxIter, tol, seed, initialWeights, blockSize } =
      this.settings;
    const features = finiteVectors(data, featuresCol);
    const classes = readClasses(data, labelCol);
    checkEnds(layers, features.size, classes);
    const objective = new MultilayerPerceptron(layers).loss(features, classes.indices.values, blockSize);
    const start = initialWeights ? Float64Array.from(initialWeights) : randomWeights(layers, seed);
    const problem = { objective, start, maxIter, tol };
    const { x, objectiveHistory } = solver === "gd" ? descend(problem, stepSize, context) : minimize(problem, context);
    const training = trainingRecord({ objectiveHistory }, data, context);
    return new MultilayerPerceptronClassificationModel(layers, new DenseVector(x), training).withLabels(classes.labels);
  }
}

export class MultilayerPerceptronClassificationModel extends declareStage(ClassificationModel, {
  type: "MultilayerPerceptronClassificationModel",
  spark: "org.apache.spark.ml.classification.MultilayerPerceptronClassificationModel",
  summary: "A fitted MultilayerPerceptronClassifier.",
  params,
}) {
  readonly numFeatures: number;
  readonly numClasses: number;
  private network: MultilayerPerceptron | undefined;

  constructor(
    private readonly sizes: readonly number[],
    /** For each layer in turn: the weights from each of its inputs, and then its biases. */
    readonly weights: DenseVector,
    private readonly training?: Training,
  ) {
    super();
    this.numFeatures = sizes[0];
    this.numClasses = sizes[sizes.length - 1];
  }

  get hasSummary(): boolean {
    return this.training !== undefined;
  }

  get summary(): ClassificationTrainingSummary {
    return summaryOf(this, this.training, ClassificationTrainingSummary);
  }

  rawScores(features: VectorColumn): ClassScores {
    this.network ??= new MultilayerPerceptron(this.sizes).setWeights(this.weights.values);
    return this.network.scores(features);
  }

  protected override probabilities(raw: ClassScores): ClassScores {
    return softmax(raw);
  }

  override write(): SavedForm {
    return { tables: { data: table(SAVED, [{ weights: this.weights }]) }, extra: this.savedLabels() };
  }

  static async read(saved: SavedStage): Promise<MultilayerPerceptronClassificationModel> {
    const layers = saved.value(saved.paramMap.layers, { array: "integer" }, "layers");
    const { weights } = await saved.row("data", SAVED);
    if (weights.size !== weightCount(layers)) throw new RangeError("its weights do not fit its layers");
    const model = new MultilayerPerceptronClassificationModel(layers, asDense(weights));
    return model.withSavedLabels(saved);
  }
}
