import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { quote } from "../../base/wording.ts";
import { numberColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { NUMERIC, type Schema } from "../../frame/schema.ts";
import { rowsWhere } from "../../frame/take.ts";
import { factorize } from "../../numeric/spark/als/factorize.ts";
import type { Factors } from "../../numeric/spark/als/factors.ts";
import { idColumn, placeAmong, placesAmong, readIds } from "../../numeric/spark/als/ids.ts";
import { readRatings } from "../../numeric/spark/als/ratings.ts";
import { checkpointInterval, predictionCol, seed } from "../../params/common.ts";
import { param } from "../../params/spec.ts";
import type { SavedForm, SavedStage } from "../../persistence/saved-form.ts";
import { declareStage, type Settings } from "../../pipeline/declare.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { factorsTable, readFactors } from "./saved-factors.ts";

const modelParams = {
  userCol: param.string("The column of user ids, which are whole numbers.", { default: "user" }),
  itemCol: param.string("The column of item ids, which are whole numbers.", { default: "item" }),
  predictionCol,
  coldStartStrategy: param.choice(
    "What becomes of a row whose user or item was not in the training rows. Tuning needs drop, as a NaN spoils the metric.",
    ["nan", "drop"],
    { default: "nan", sharing: "afterFit" },
  ),
  blockSize: param.integer("The size of Spark's blocks when it recommends.", { default: 4096, min: 1, noEffect: true }),
};

export const ratingCol = param.string('The column of ratings. With "", every rating is 1.', {
  default: "rating",
  columnUse: "number",
});

const blocks = (side: string) =>
  param.integer(`The number of Spark's ${side} blocks. Here it only varies the random start.`, { default: 10, min: 1 });

const storageLevel = (what: string) =>
  param.string(`Where Spark keeps ${what}.`, { default: "MEMORY_AND_DISK", noEffect: true });

function ratedSchema(input: Schema, { userCol, itemCol, predictionCol }: Settings<typeof modelParams>): Schema {
  input.require(userCol, NUMERIC);
  input.require(itemCol, NUMERIC);
  return input.add(predictionCol, "double");
}

export class ALS extends declareStage(Estimator, {
  type: "ALS",
  spark: "org.apache.spark.ml.recommendation.ALS",
  summary: "Predicts users' ratings of items from latent factors, which it finds by alternating least squares.",
  params: {
    ...modelParams,
    ratingCol,
    rank: param.integer("The number of latent factors.", { default: 10, min: 1, max: 4096, simpler: "lower" }),
    maxIter: param.integer("The number of iterations.", { default: 10, min: 0, simpler: "lower" }),
    regParam: param.number("The L2 penalty on each user and item, for each of its ratings.", {
      default: 0.1,
      min: 0,
      simpler: "higher",
    }),
    implicitPrefs: param.boolean("Read a rating as the strength of an interest, such as a count of views.", {
      default: false,
    }),
    alpha: param.number("With implicitPrefs: the confidence that each unit of rating adds.", { default: 1, min: 0 }),
    nonnegative: param.boolean("Keep every factor at 0 or more.", { default: false }),
    seed: seed(1994790107),
    numUserBlocks: blocks("user"),
    numItemBlocks: blocks("item"),
    checkpointInterval,
    intermediateStorageLevel: storageLevel("its working data"),
    finalStorageLevel: storageLevel("the factors"),
  },
}) {
  protected outputSchema(input: Schema): Schema {
    const { ratingCol } = this.settings;
    if (ratingCol) input.require(ratingCol, NUMERIC);
    return ratedSchema(input, this.settings);
  }

  /** Sets `numUserBlocks` and `numItemBlocks`. */
  setNumBlocks(count: number): this {
    return this.setNumUserBlocks(count).setNumItemBlocks(count);
  }

  train(data: DataFrame, context: FitContext): ALSModel {
    const { users, items } = factorize(readRatings(data, this.settings), this.settings, context);
    return new ALSModel(users, items);
  }
}

function recommendations(from: Factors, to: Factors, name: string, count: number, subset?: DataFrame): DataFrame {
  if (!Number.isInteger(count) || count < 1) {
    throw new InputError(
      `the number of recommendations must be a whole number that is at least 1, not ${quote(count)}.`,
    );
  }
  const asked = subset ? readIds(subset, name).ids : from.ids;
  const places = asked.map((id) => placeAmong(from.ids, id)).filter((place) => place >= 0);
  const { ids, scores } = from.recommend(places, to, count);
  const owners = idColumn(places.map((place) => from.ids[place]));
  return DataFrame.fromColumns([
    [name, owners],
    ["recommendations", ids],
    ["ratings", scores],
  ]);
}

export class ALSModel extends declareStage(Model, {
  type: "ALSModel",
  spark: "org.apache.spark.ml.recommendation.ALSModel",
  summary: "A fitted ALS.",
  params: modelParams,
}) {
  constructor(
    /** @internal */
    readonly users: Factors,
    /** @internal */
    readonly items: Factors,
  ) {
    super();
  }

  get rank(): number {
    return this.users.rank;
  }

  /** The columns `id` and `features`. */
  get userFactors(): DataFrame {
    return this.users.toDataFrame();
  }

  /** The columns `id` and `features`. */
  get itemFactors(): DataFrame {
    return this.items.toDataFrame();
  }

  /** A row for each user, with the best items in `recommendations` and their predicted `ratings`, best first. */
  recommendForAllUsers(numItems: number): DataFrame {
    return recommendations(this.users, this.items, this.getUserCol(), numItems);
  }

  /** Like `recommendForAllUsers`, for the users in `data` that the model knows. */
  recommendForUserSubset(data: DataFrame, numItems: number): DataFrame {
    return recommendations(this.users, this.items, this.getUserCol(), numItems, data);
  }

  /** A row for each item, with the best users in `recommendations` and their predicted `ratings`, best first. */
  recommendForAllItems(numUsers: number): DataFrame {
    return recommendations(this.items, this.users, this.getItemCol(), numUsers);
  }

  /** Like `recommendForAllItems`, for the items in `data` that the model knows. */
  recommendForItemSubset(data: DataFrame, numUsers: number): DataFrame {
    return recommendations(this.items, this.users, this.getItemCol(), numUsers, data);
  }

  protected outputSchema(input: Schema): Schema {
    return ratedSchema(input, this.settings);
  }

  protected compute(data: DataFrame): DataFrame {
    const { userCol, itemCol, predictionCol, coldStartStrategy } = this.settings;
    const users = placesAmong(this.users.ids, readIds(data, userCol));
    const items = placesAmong(this.items.ids, readIds(data, itemCol));
    const predictions = new Float64Array(data.numRows).map((_, row) =>
      users[row] < 0 || items[row] < 0 ? Number.NaN : this.users.score(users[row], this.items, items[row]),
    );
    const output = data.withColumn(predictionCol, numberColumn(predictions));
    if (coldStartStrategy === "nan") return output;
    return output.takeRows(rowsWhere(data.numRows, (row) => !Number.isNaN(predictions[row])));
  }

  override write(): SavedForm {
    return {
      metadata: { rank: this.rank },
      tables: { userFactors: factorsTable(this.users), itemFactors: factorsTable(this.items) },
    };
  }

  static async read(saved: SavedStage): Promise<ALSModel> {
    const rank = saved.value(saved.metadata.rank, "integer", "rank");
    return new ALSModel(await readFactors(saved, "userFactors", rank), await readFactors(saved, "itemFactors", rank));
  }
}
