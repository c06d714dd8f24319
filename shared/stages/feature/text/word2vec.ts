import { InputError } from "../../../base/errors.ts";
import type { FitContext } from "../../../base/fit-context.ts";
import { counted, quote } from "../../../base/wording.ts";
import { Growable } from "../../../frame/builders.ts";
import type { ArrayColumn, StringColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { fitSkipGram } from "../../../numeric/spark/word2vec.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { Estimator } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { checkExpansion } from "../size-limits.ts";
import { placesIn } from "../word-lists.ts";
import { rankTerms } from "./rank-terms.ts";
import { Word2VecModel, word2VecParams } from "./word2vec-model.ts";

/** The texts without the words that have no vector, cut into sentences. */
function sentencesOf(
  { length, offsets, items }: ArrayColumn<StringColumn>,
  vocabulary: readonly string[],
  maxLength: number,
) {
  const indexOfCode = placesIn(vocabulary, items.dictionary, -1);
  const [words, starts] = [new Growable(Int32Array), new Growable(Int32Array)];
  for (let row = 0; row < length; row++) {
    for (let at = offsets[row], kept = 0; at < offsets[row + 1]; at++) {
      if (items.codes[at] < 0 || indexOfCode[items.codes[at]] < 0) continue;
      if (kept++ % maxLength === 0) starts.push(words.length);
      words.push(indexOfCode[items.codes[at]]);
    }
  }
  starts.push(words.length);
  return { words: words.finish(), offsets: starts.finish() };
}

export class Word2Vec extends declareStage(Estimator, {
  type: "Word2Vec",
  spark: "org.apache.spark.ml.feature.Word2Vec",
  summary: "Learns a vector for each word from its neighbours, and gives a text the mean of its words' vectors.",
  params: word2VecParams,
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings, "array<string>");
  }

  train(data: DataFrame, context: FitContext): Word2VecModel {
    const { inputCol, minCount, maxSentenceLength, vectorSize } = this.settings;
    const tokens = data.tokens(inputCol);
    const { ranked, totals } = rankTerms(tokens);
    const codes = ranked.filter((code) => totals[code] >= minCount);
    if (codes.length === 0)
      throw new InputError(`no word in column ${quote(inputCol)} occurs ${counted(minCount, "time")}. Lower minCount.`);
    checkExpansion(codes.length * vectorSize, "a vector for each word", "Raise minCount, or lower vectorSize.");
    const vocabulary = codes.map((code) => tokens.items.dictionary[code]);
    const corpus = { counts: codes.map((code) => totals[code]), ...sentencesOf(tokens, vocabulary, maxSentenceLength) };
    return new Word2VecModel(vocabulary, fitSkipGram(corpus, this.settings, context));
  }
}
