export { HashingTF } from "./hashing-tf.ts";
export { IDF, IDFModel } from "./idf.ts";
export { RegexTokenizer, Tokenizer } from "./tokenizer.ts";
