import type { FitContext } from "../../base/fit-context.ts";
import { Growable } from "../../frame/builders.ts";
import { finiteNumbers } from "../../frame/checked.ts";
import type { ArrayColumn } from "../../frame/column.ts";
import { DataFrame } from "../../frame/data-frame.ts";
import { NUMERIC, Schema } from "../../frame/schema.ts";
import { rowsWhere, takeColumn } from "../../frame/take.ts";
import { groupRows, type IdColumn, idColumn, listColumn, placeAmong, readIds } from "../../numeric/spark/als/ids.ts";
import { type RatingLists, readRatings } from "../../numeric/spark/als/ratings.ts";
import type { ParamMap } from "../../params/param-map.ts";
import { param } from "../../params/spec.ts";
import { type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import { declareStage, type Settings, stageParam } from "../../pipeline/declare.ts";
import { Estimator, Model } from "../../pipeline/stage.ts";
import { ALS, ALSModel, ratingCol } from "./als.ts";

const params = {
  k: param.integer("How many items to recommend to each user.", {
    default: 10,
    min: 1,
    sharing: "afterFit",
    simpler: "lower",
  }),
  excludeSeen: param.boolean("Never recommend an item that the user has in the training rows.", {
    default: true,
    sharing: "afterFit",
  }),
  relevanceThreshold: param.number(
    "An item is relevant to a user who rated it this or more. Without it, every item that a user has a row for is.",
    { sharing: "afterFit" },
  ),
  predictionCol: param.string("The column of recommended items, best first.", {
    default: "prediction",
    sharing: "afterFit",
    columnUse: "output",
  }),
  labelCol: param.string("The column of relevant items. A user with none keeps a row, which scores 0.", {
    default: "label",
    sharing: "afterFit",
  }),
};

/** Each user's training items, by their places in the model. */
type Seen = Pick<RatingLists, "offsets" | "others">;

const SAVED = { itemPlaces: { array: "integer" } } as const;

const rankingSchema = (userCol: string, { predictionCol, labelCol }: Settings<typeof params>) =>
  new Schema([{ name: userCol, type: "integer" }]).add(predictionCol, "array<double>").add(labelCol, "array<double>");

export class TopKRecommender extends declareStage(Estimator, {
  type: "TopKRecommender",
  summary:
    "Turns ratings into one row for each user, with the best k items and the relevant ones, for a RankingEvaluator.",
  narrowsChildren: true,
  params: {
    recommender: stageParam(
      "The ALS that scores items. A user whom it has not seen gets no items or, by its coldStartStrategy, no row.",
      ALS,
      "an ALS",
    ),
    ...params,
  },
}) {
  protected outputSchema(input: Schema): Schema {
    const recommender = this.getRecommender();
    recommender.transformSchema(input);
    return rankingSchema(recommender.getUserCol(), this.settings);
  }

  async train(data: DataFrame, context: FitContext): Promise<TopKRecommenderModel> {
    const recommender = this.getRecommender();
    const { offsets, others } = readRatings(data, recommender.settings).byUser;
    return this.modelOf(await recommender.fitWithin(data, context), { offsets, others });
  }

  protected override narrow(wider: TopKRecommenderModel): TopKRecommenderModel {
    const { recommenderModel, seen } = wider;
    return this.modelOf(this.getRecommender().fitFrom(recommenderModel), seen);
  }

  private modelOf(fitted: ALSModel, seen: Seen): TopKRecommenderModel {
    return new TopKRecommenderModel(fitted, seen).setRatingCol(this.getRecommender().getRatingCol());
  }

  override write(): SavedForm {
    return { children: { recommender: this.getRecommender() } };
  }

  static async read(saved: SavedStage): Promise<TopKRecommender> {
    return new TopKRecommender({ recommender: await saved.child("recommender", ALS) });
  }
}

export class TopKRecommenderModel extends declareStage(Model, {
  type: "TopKRecommenderModel",
  summary:
    "A fitted TopKRecommender. Rows that name a user and no item are not grouped: each gains its user's best items.",
  params: { ...params, ratingCol },
}) {
  constructor(
    readonly recommenderModel: ALSModel,
    /** @internal */
    readonly seen: Seen,
  ) {
    super();
  }

  override get children(): ALSModel[] {
    return [this.recommenderModel];
  }

  override copy(extra?: ParamMap): this {
    return Object.assign(super.copy(extra), { recommenderModel: this.recommenderModel.copy(extra) });
  }

  protected outputSchema(input: Schema): Schema {
    const userCol = this.recommenderModel.getUserCol();
    const judged = this.judgedColumns(input);
    for (const name of [userCol, ...judged]) input.require(name, NUMERIC);
    return judged.length > 0
      ? rankingSchema(userCol, this.settings)
      : input.add(this.getPredictionCol(), "array<double>");
  }

  protected compute(data: DataFrame): DataFrame {
    const { k, excludeSeen, predictionCol, labelCol } = this.settings;
    const { userCol, coldStartStrategy } = this.recommenderModel.settings;
    const { users, items } = this.recommenderModel;
    const { offsets, others } = this.seen;
    const asking = readIds(data, userCol);
    const places = asking.ids.map((id) => placeAmong(users.ids, id));
    const seenBy = (place: number) => others.subarray(offsets[place], offsets[place + 1]);
    const best = users.recommend(places, items, k, excludeSeen ? seenBy : undefined).ids;
    const known = (output: DataFrame, placeOf: (row: number) => number) =>
      coldStartStrategy === "drop" ? output.takeRows(rowsWhere(output.numRows, (row) => placeOf(row) >= 0)) : output;
    if (this.judgedColumns(data.schema).length === 0) {
      return known(
        data.withColumn(predictionCol, takeColumn(best, asking.places)),
        (row) => places[asking.places[row]],
      );
    }
    const byUser = DataFrame.fromColumns([[userCol, idColumn(asking.ids)]])
      .withColumn(predictionCol, best)
      .withColumn(labelCol, this.relevantItems(data, asking));
    return known(byUser, (row) => places[row]);
  }

  /** The columns that tell which items are relevant, or none if the input lacks one of them. */
  private judgedColumns(input: Schema): string[] {
    const { relevanceThreshold, ratingCol } = this.settings;
    const names = [this.recommenderModel.getItemCol()];
    if (relevanceThreshold !== undefined && ratingCol) names.push(ratingCol);
    return names.every((name) => input.has(name)) ? names : [];
  }

  private relevantItems(data: DataFrame, users: IdColumn): ArrayColumn {
    const { relevanceThreshold = -Infinity } = this.settings;
    const [itemCol, ratingCol] = this.judgedColumns(data.schema);
    const items = readIds(data, itemCol);
    const ratings = ratingCol ? finiteNumbers(data, ratingCol).values : undefined;
    const groups = groupRows(users.places, users.ids.length);
    const relevant = new Growable(Int32Array);
    const offsets = new Int32Array(groups.offsets.length);
    for (let user = 0; user < users.ids.length; user++) {
      const rows = groups.rows.subarray(groups.offsets[user], groups.offsets[user + 1]);
      const liked = rows.filter((row) => (ratings?.[row] ?? 1) >= relevanceThreshold);
      for (const id of new Set(liked.map((row) => items.ids[items.places[row]]).sort())) relevant.push(id);
      offsets[user + 1] = relevant.length;
    }
    return listColumn(offsets, relevant.finish());
  }

  override write(): SavedForm {
    const { offsets, others } = this.seen;
    const rows = Array.from(offsets.subarray(1), (end, user) => ({
      itemPlaces: Array.from(others.subarray(offsets[user], end)),
    }));
    return { children: { recommenderModel: this.recommenderModel }, tables: { seen: table(SAVED, rows) } };
  }

  static async read(saved: SavedStage): Promise<TopKRecommenderModel> {
    const model = await saved.child("recommenderModel", ALSModel);
    const rows = await saved.rows("seen", SAVED);
    if (rows.length !== model.users.ids.length) throw new RangeError("its seen items are not those of its users");
    const offsets = new Int32Array(rows.length + 1);
    for (const [user, { itemPlaces }] of rows.entries()) offsets[user + 1] = offsets[user] + itemPlaces.length;
    const others = Int32Array.from(rows.flatMap(({ itemPlaces }) => itemPlaces));
    return new TopKRecommenderModel(model, { offsets, others });
  }
}
