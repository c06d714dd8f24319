import { vectorsOfSize } from "../../../frame/checked.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import type { Schema } from "../../../frame/schema.ts";
import { asDense, DenseVector } from "../../../frame/vector.ts";
import { inputCol, outputCol } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../../persistence/saved-form.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import type { SlotOrigins } from "../../../pipeline/stage.ts";
import { Estimator, Model } from "../../../pipeline/stage.ts";
import { oneColumnSchema } from "../output-schema.ts";
import { rescaled } from "../scaling/rescale.ts";

const params = {
  inputCol,
  outputCol,
  minDocFreq: param.integer("A term in fewer documents than this gets the weight 0, and a docFreq of 0.", {
    default: 0,
    min: 0,
    simpler: "higher",
  }),
};

const SAVED = { idf: "vector", docFreq: { array: "long" }, numDocs: "long" } as const;

export class IDF extends declareStage(Estimator, {
  type: "IDF",
  spark: "org.apache.spark.ml.feature.IDF",
  summary: "Weighs term counts by how few documents hold each term.",
  params,
}) {
  protected outputSchema(input: Schema): Schema {
    return oneColumnSchema(input, this.settings);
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
    const weightOf = (holders: number) => (holders >= minDocFreq ? Math.log((counts.length + 1) / (holders + 1)) : 0);
    // Most hashed slots hold no term, and they all weigh the same.
    const idf = new Float64Array(counts.size).fill(weightOf(0));
    for (let term = 0; term < idf.length; term++) {
      if (docFreq[term] > 0) idf[term] = weightOf(docFreq[term]);
      if (docFreq[term] < minDocFreq) docFreq[term] = 0;
    }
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
    return oneColumnSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { inputCol, outputCol } = this.settings;
    return data.withColumn(outputCol, rescaled(vectorsOfSize(data, inputCol, this.idf.size), this.idf.values));
  }

  override slotOrigins(): SlotOrigins {
    return { kind: "oneToOne" };
  }

  override write(): SavedForm {
    return {
      tables: { data: table(SAVED, [{ idf: this.idf, docFreq: Array.from(this.docFreq), numDocs: this.numDocs }]) },
    };
  }

  static async read(saved: SavedStage): Promise<IDFModel> {
    const { idf, docFreq, numDocs } = await saved.row("data", SAVED);
    return new IDFModel(asDense(idf), Float64Array.from(docFreq), numDocs);
  }
}
