import { DataFrame, StopWordsRemover } from "../../../shared/index.ts";
import { awkward, example, spec } from "../../support/feature-examples.ts";

const regex = (params) => spec("RegexTokenizer", "sentence", params);
// Spark's order among equally common terms is an accident of its hash tables, so no two of these are equally common.
const unevenWords = DataFrame.fromRows(
  Array.from({ length: 60 }, (_, id) => ({
    id,
    words: [..."abcdefgh"].flatMap((word, at) => new Array(id % (at + 2) ? 0 : (at % 3) + 1).fill(word)),
  })),
);
const counting = (name, params) => ({ name, stage: spec("CountVectorizer", "words", params), data: unevenWords });
const remover = (params) => spec("StopWordsRemover", "terms", params);
const hasher = (inputCols, params) => ({ type: "FeatureHasher", params: { inputCols, outputCol: "out", ...params } });

export default [
  awkward("tokenizer", spec("Tokenizer", "sentence")),
  awkward("regex-default", regex({})),
  awkward("regex-punctuation", regex({ pattern: "([\\p{Punct}\\s])", minTokenLength: 0 })),
  awkward("regex-matches", regex({ pattern: "\\p{L}+", gaps: false, minTokenLength: 2 })),
  awkward("regex-keeps-case", regex({ pattern: "(?=\\p{Lu})|(?i)SPACES", toLowercase: false })),

  example("hashing", spec("HashingTF", "words")),
  example("hashing-binary", spec("HashingTF", "words", { numFeatures: 7, binary: true })),
  awkward("hashing-numbers", spec("HashingTF", "numbers", { numFeatures: 1000 })),
  example("idf-sparse", spec("IDF", "counts", { minDocFreq: 30 })),
  example("idf-dense", spec("IDF", "features")),

  awkward("stop-words", remover({})),
  awkward("stop-words-case-sensitive", remover({ stopWords: ["The", "x"], caseSensitive: true })),
  awkward("stop-words-turkish-case", remover({ stopWords: ["ı"], locale: "tr" })),
  awkward(
    "stop-words-many-columns",
    spec("StopWordsRemover", ["terms", "tokens"], { stopWords: StopWordsRemover.loadDefaultStopWords("french") }),
    spec("Tokenizer", "sentence", { outputCol: "tokens" }),
  ),
  awkward("bigrams", spec("NGram", "terms")),
  example("four-grams", spec("NGram", "words", { n: 4 })),

  counting("count", {}),
  counting("count-vocabulary-size", { vocabSize: 5, binary: true }),
  counting("count-limits", { minDF: 9, maxDF: 20, minTF: 2 }),
  counting("count-shares", { minDF: 0.15, maxDF: 0.32, minTF: 0.25 }),

  awkward("feature-hasher", hasher(["holey", "whole", "name", "truth"], {})),
  awkward(
    "feature-hasher-categories",
    hasher(["odd", "whole", "holey"], { categoricalCols: ["odd", "whole", "holey"] }),
  ),
  example("feature-hasher-collisions", hasher(["x0", "x1", "level", "colour", "flag"], { numFeatures: 3 })),
];
