export { CrossFitTargetEncoder, CrossFitTargetEncoderModel } from "./cross-fit-target-encoder.ts";
export { DateEncoder } from "./date-encoder.ts";
export { FeatureCrosser } from "./feature-crosser.ts";
export { FeatureCrosserModel } from "./feature-crosser-model.ts";
export { SoftScaler, SoftScalerModel } from "./soft-scaler.ts";
export { TableEncoder, TableEncoderModel } from "./table-encoder.ts";
export { TargetEncoder, TargetEncoderModel } from "./target-encoder.ts";
export { TextVectorizer, TextVectorizerModel } from "./text-vectorizer.ts";
