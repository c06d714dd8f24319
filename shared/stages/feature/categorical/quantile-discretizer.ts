import { presentValues } from "../../../base/arrays.ts";
import { InputError } from "../../../base/errors.ts";
import { quote } from "../../../base/wording.ts";
import type { NumberColumn } from "../../../frame/column.ts";
import type { DataFrame } from "../../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../../frame/schema.ts";
import { approximateQuantiles } from "../../../numeric/spark/approximate-quantiles.ts";
import { relativeError } from "../../../params/common.ts";
import { param } from "../../../params/spec.ts";
import { declareStage } from "../../../pipeline/declare.ts";
import { Estimator } from "../../../pipeline/stage.ts";
import { columnPairs, pairedSchema, perColumn } from "../column-pairs.ts";
import { Bucketizer, bucketParams } from "./bucketizer.ts";

const numBuckets = param.integer("The number of buckets, for every column. Ties can leave fewer.", {
  default: 2,
  min: 2,
  max: 1_000_000,
  simpler: "lower",
});

export class QuantileDiscretizer extends declareStage(Estimator, {
  type: "QuantileDiscretizer",
  spark: "org.apache.spark.ml.feature.QuantileDiscretizer",
  summary: "Fits a Bucketizer whose buckets hold about equally many rows.",
  params: {
    ...bucketParams,
    numBuckets,
    numBucketsArray: param.list("The number of buckets for each of inputCols.", numBuckets),
    relativeError,
  },
}) {
  protected outputSchema(input: Schema): Schema {
    perColumn(this, this.numBuckets, this.numBucketsArray);
    return pairedSchema(input, columnPairs(this), NUMERIC, "double");
  }

  train(data: DataFrame): Bucketizer {
    const counts = perColumn(this, this.numBuckets, this.numBucketsArray);
    const splitsArray = columnPairs(this).map(({ input }, at) => this.splitsOf(data, input, counts[at]));
    return new Bucketizer(this.isSet(this.inputCols) ? { splitsArray } : { splits: splitsArray[0] });
  }

  private splitsOf(data: DataFrame, name: string, buckets: number): number[] {
    const present = presentValues((data.column(name) as NumberColumn).values);
    const probabilities = Array.from({ length: buckets - 1 }, (_, at) => (at + 1) / buckets);
    const inner = present.length > 0 ? approximateQuantiles(present, probabilities, this.getRelativeError()) : [];
    const splits = [...new Set([-Infinity, ...inner, Infinity])];
    if (splits.length >= 3) return splits;
    throw new InputError(`column ${quote(name)} has too few finite values to be split. Leave it out.`);
  }
}
