import { vectorsOfSize } from "../../frame/checked.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { DenseVector, denseValues } from "../../frame/vector.ts";
import { inputCol, outputCol } from "../../params/common.ts";
import { declareStage, type Settings } from "../../params/declare.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";

const params = {
  inputCol,
  outputCol,
  minDocFreq: param.integer("A term in fewer documents than this gets the weight 0.", { default: 0, min: 0 }),
};

const SAVED = { idf: "vector", docFreq: { array: "long" }, numDocs: "long" } as const;

function weightedSchema(input: Schema, { inputCol, outputCol }: Settings<typeof params>): Schema {
  input.require(inputCol, "vector");
  return input.add(outputCol, "vector");
}

export class IDF extends declareStage(Estimator, {
  type: "IDF",
  spark: "org.apache.spark.ml.feature.IDF",
  summary: "Weighs term counts by how few documents hold each term.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return weightedSchema(input, this.settings);
  }

  train(data: DataFrame): IDFModel {
    const { inputCol, minDocFreq } = this.settings;
    const counts = data.vectors(inputCol);
    const docFreq = new Float64Array(counts.size);
    if (counts.kind === "sparse") {
      const { indices, values } = counts;
      for (let at = 0; at < values.length; at++) if (values[at] > 0) docFreq[indices[at]]++;
    } else {
      for (const [term, slot] of counts.slots.entries()) for (const count of slot) if (count > 0) docFreq[term]++;
    }
    const idf = docFreq.map((holders) => (holders >= minDocFreq ? Math.log((counts.length + 1) / (holders + 1)) : 0));
    return new IDFModel(new DenseVector(idf), docFreq, counts.length);
  }
}

export class IDFModel extends declareStage(Model, {
  type: "IDFModel",
  spark: "org.apache.spark.ml.feature.IDFModel",
  summary: "A fitted IDF.",
  params,
}) {
  constructor(
    readonly idf: DenseVector,
    readonly docFreq: Float64Array,
    readonly numDocs: number,
  ) {
    super();
  }

  protected outputSchema(input: Schema): Schema {
    return weightedSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol } = this.settings;
    const counts = vectorsOfSize(data, inputCol, this.idf.size);
    const idf = this.idf.values;
    if (counts.kind === "dense") {
      const slots = counts.slots.map((slot, term) => slot.map((count) => count * idf[term]));
      return data.withColumn(outputCol, { ...counts, slots, metadata: undefined });
    }
    const values = new Float64Array(counts.values.length);
    for (let at = 0; at < values.length; at++) values[at] = counts.values[at] * idf[counts.indices[at]];
    return data.withColumn(outputCol, { ...counts, values, metadata: undefined });
  }

  override write(): SavedForm {
    return {
      tables: { data: table(SAVED, [{ idf: this.idf, docFreq: Array.from(this.docFreq), numDocs: this.numDocs }]) },
    };
  }

  static async read(saved: SavedStage): Promise<IDFModel> {
    const { idf, docFreq, numDocs } = await saved.row("data", SAVED);
    return new IDFModel(new DenseVector(denseValues(idf)), Float64Array.from(docFreq), numDocs);
  }
}
