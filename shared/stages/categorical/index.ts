export { IndexToString } from "./index-to-string.ts";
export { OneHotEncoder, OneHotEncoderModel } from "./one-hot-encoder.ts";
export { StringIndexer, StringIndexerModel } from "./string-indexer.ts";
