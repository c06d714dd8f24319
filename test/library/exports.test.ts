import { expect, test } from "vitest";
import * as fanfold from "../../shared/index.ts";

// Each name is a promise to users: add to the list on purpose, and never take from it.
const EXPORTS = `
  ALS ALSModel Binarizer BinaryClassificationEvaluator BisectingKMeans BisectingKMeansModel BlendModel
  BoostedTreesClassificationModel BoostedTreesClassifier BoostedTreesRegressionModel BoostedTreesRegressor Bucketizer
  ChiSqSelector ChiSqSelectorModel ClusteringEvaluator ConflictError CountVectorizer CountVectorizerModel
  CrossFitTargetEncoder CrossFitTargetEncoderModel CrossValidator CrossValidatorModel DataFrame DateEncoder
  DecisionTreeClassificationModel DecisionTreeClassifier DecisionTreeRegressionModel DecisionTreeRegressor DenseMatrix
  DenseVector ElementwiseProduct Estimator Evaluator ExtraTreesClassificationModel ExtraTreesClassifier
  ExtraTreesRegressionModel ExtraTreesRegressor FMClassificationModel FMClassifier FMRegressionModel FMRegressor
  FanfoldError FeatureCrosser FeatureCrosserModel FeatureHasher GBTClassificationModel GBTClassifier GBTRegressionModel GBTRegressor GaussianMixture
  GaussianMixtureModel GeneralizedLinearRegression GeneralizedLinearRegressionModel HashingTF IDF IDFModel Imputer
  ImputerModel IndexToString InputError Interaction IsotonicRegression IsotonicRegressionModel KMeans KMeansModel
  LinearRegression LinearRegressionModel LinearSVC LinearSVCModel LogisticRegression LogisticRegressionModel
  MaxAbsScaler MaxAbsScalerModel MinMaxScaler MinMaxScalerModel Model MulticlassClassificationEvaluator
  MultilabelClassificationEvaluator MultilabelClassifier MultilabelClassifierModel
  MultilayerPerceptronClassificationModel MultilayerPerceptronClassifier NGram NaiveBayes NaiveBayesModel
  NeuralNetworkClassificationModel NeuralNetworkClassifier NeuralNetworkRegressionModel NeuralNetworkRegressor
  Normalizer NotFoundError OneHotEncoder OneHotEncoderModel OneVsRest OneVsRestModel PCA PCAModel Param
  ParamGridBuilder ParamMap Pipeline PipelineModel PipelineStage PolynomialExpansion QuantileDiscretizer RFormula
  RFormulaModel RandomForestClassificationModel RandomForestClassifier RandomForestRegressionModel
  RandomForestRegressor RankingEvaluator RegexTokenizer RegressionEvaluator RobustScaler RobustScalerModel RunError
  Schema SoftScaler SoftScalerModel SparseVector StageChoice StandardScaler StandardScalerModel StopWordsRemover
  StoreError StringIndexer StringIndexerModel TableEncoder TableEncoderModel
TabularNetworkClassificationModel TabularNetworkClassifier TabularNetworkRegressionModel TabularNetworkRegressor TargetEncoder TargetEncoderModel
  TextVectorizer TextVectorizerModel Tokenizer TopKRecommender TopKRecommenderModel TrainValidationSplit
  TrainValidationSplitModel Transformer UnivariateFeatureSelector UnivariateFeatureSelectorModel
  VarianceThresholdSelector VarianceThresholdSelectorModel VectorAssembler VectorIndexer VectorIndexerModel
  VectorSizeHint VectorSlicer Vectors Word2Vec Word2VecModel declareStage param readData registerStages runExperiment
  table
  followModel loadPredictor
  exportLightGbm foldValidation loadLightGbm
`;

test("the library exports these names and no others", () => {
  expect(Object.keys(fanfold).sort()).toEqual(EXPORTS.trim().split(/\s+/).sort());
});
