# yaml-language-server: $schema=../../docs/experiment.schema.json
# Which customers leave? The rows are made up.
name: churn
data: { uri: customers.csv }
test: { uri: held-out.csv }

pipeline:
  - id: impute
    type: Imputer
    params: { inputCols: [monthly_spend], outputCols: [spend], strategy: median }
  - id: index
    type: StringIndexer
    params: { inputCols: [plan, region], outputCols: [plan_index, region_index], handleInvalid: keep }
  - id: encode
    type: OneHotEncoder
    params: { inputCols: [plan_index, region_index], outputCols: [plan_vector, region_vector] }
  - id: assemble
    type: VectorAssembler
    params:
      inputCols: [months, spend, support_calls, logins_last_month, autopay, plan_vector, region_vector]
      outputCol: features
  - id: lr
    type: LogisticRegression
    params: { labelCol: churned }

grid:
  lr.regParam: [0.0001, 0.003, 0.03, 0.3]
  lr.elasticNetParam: [0, 0.5, 1]

evaluator:
  type: BinaryClassificationEvaluator
  params: { labelCol: churned }
metrics: [accuracy, logLoss]

validation:
  type: CrossValidator
  params: { numFolds: 5, stratify: true, seed: 1 }
