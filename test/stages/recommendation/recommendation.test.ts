import { describe, expect, it } from "vitest";
import { Random } from "../../../shared/base/random.ts";
import { ALS, DataFrame, ParamMap, TopKRecommender } from "../../../shared/index.ts";
import { NormalEquations } from "../../../shared/numeric/spark/als/normal-equations.ts";
import { mixedData } from "../../support/mixed-data.ts";

const data = mixedData().select("user", "item", "rating");
const frame = (rows) => DataFrame.fromRows(rows.map(([user, item, rating = 1]) => ({ user, item, rating })));
const column = (frame, name) => frame.collect().map((row) => row[name]);
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** The [id, rating] of every item for a user, or of every user for an item, best first. */
function ranked(model, pairs, idCol) {
  const rows = model.transform(frame(pairs)).collect();
  return rows.map((row) => [row[idCol], row.prediction]).sort((a, b) => b[1] - a[1]);
}
const itemsFor = (model, user) =>
  ranked(
    model,
    upTo(17).map((item) => [user, item]),
    "item",
  );

describe("ALS", () => {
  it("predicts NaN for an unknown user or item, or drops the row", async () => {
    const model = await new ALS().fit(data);
    const asked = frame([
      [99, 1],
      [1, 1],
      [1, -5],
    ]);
    expect(column(model.transform(asked), "prediction").map(Number.isNaN)).toEqual([true, false, true]);
    expect(model.setColdStartStrategy("drop").transform(asked).collect()).toMatchObject([{ user: 1, item: 1 }]);
  });

  it("gives factors whose products are the predictions", async () => {
    const model = await new ALS({ rank: 2 }).fit(data);
    const [user, item] = [model.userFactors.collect()[3], model.itemFactors.collect()[5]];
    const [prediction] = column(model.transform(frame([[user.id, item.id]])), "prediction");
    expect(prediction).toBeCloseTo(user.features[0] * item.features[0] + user.features[1] * item.features[1], 5);
  });

  it("recommends what it predicts best", async () => {
    const model = await new ALS().fit(data);
    const pairs = (row) => row.recommendations.map((id, at) => [id, row.ratings[at]]);
    const forUsers = model.recommendForAllUsers(4).collect();
    expect(forUsers.map(pairs)).toEqual(upTo(12).map((user) => itemsFor(model, user).slice(0, 4)));
    const forItems = model.recommendForAllItems(100).collect();
    expect(pairs(forItems[2])).toEqual(
      ranked(
        model,
        upTo(12).map((user) => [user, 2]),
        "user",
      ),
    );
    const some = frame([
      [7, 3],
      [99, 99],
      [7, 3],
      [2, 0],
    ]);
    expect(model.recommendForUserSubset(some, 4).collect()).toEqual([forUsers[7], forUsers[2]]);
    expect(model.recommendForItemSubset(some, 100).collect()).toEqual([forItems[3], forItems[0]]);
    expect(() => model.recommendForAllUsers(0)).toThrow("at least 1");
  });

  it("fits exactly with no penalty and more factors than ratings", async () => {
    const few = frame([
      [-1, 1, 4],
      [-1, 2, 2],
      [5, 1, 3],
    ]);
    const model = await new ALS({ regParam: 0 }).fit(few);
    expect(column(model.transform(few), "prediction")).toEqual([4, 2, 3].map((rating) => expect.closeTo(rating, 4)));
  });

  it("does not reuse the ratings of another column", async () => {
    const doubled = data.withColumn("rating", (row) => 2 * row.rating);
    const factors = async (frame) => (await new ALS().fit(frame)).userFactors.collect();
    await factors(data);
    expect(await factors(doubled)).toEqual(await factors(DataFrame.fromRows(doubled.collect())));
  });

  it.each([1.5, 2 ** 31, Number.NaN])("refuses the id %s", async (id) => {
    await expect(new ALS().fit(frame([[1, id]]))).rejects.toThrow(`"item" holds ${id}`);
  });

  it("solves for nonnegative factors exactly", () => {
    const random = new Random(3);
    for (let draw = 0; draw < 200; draw++) {
      const [rank, count] = [1 + random.nextInt(8), 1 + random.nextInt(12)];
      const factors = Float32Array.from({ length: rank * count }, () => random.nextGaussian());
      const equations = new NormalEquations(rank, count);
      equations.useFactors(factors);
      for (const place of upTo(count)) equations.add(place, 1, random.nextGaussian());
      const x = equations.solve(0.01, true);
      const gram = (i, j) => equations.gram[Math.max(i, j) * equations.width + Math.min(i, j)];
      for (const i of upTo(rank)) {
        const gradient = x.reduce((sum, value, j) => sum + gram(i, j) * value, -equations.target[i]);
        // At the optimum neither is negative, and one of them is 0.
        expect(Math.min(x[i], gradient)).toBeCloseTo(0, 9);
      }
    }
  });
});

describe("TopKRecommender", () => {
  const als = new ALS();
  const heldOut = frame([
    [4, 9, 5],
    [99, 1, 5],
    [4, 2, 4],
    [4, 9, 5],
    [4, 3, 1],
    [0, 6, 2],
  ]);

  it("makes a row for each user, with unseen items and the relevant ones", async () => {
    const model = await new TopKRecommender({ recommender: als, k: 3, relevanceThreshold: 4 }).fit(data);
    const best = (user, barred) =>
      itemsFor(model.recommenderModel, user)
        .map(([item]) => item)
        .filter((item) => !barred.includes(item))
        .slice(0, 3);
    const unseen = (user) =>
      best(
        user,
        column(
          data.filter((row) => row.user === user),
          "item",
        ),
      );
    expect(model.transform(heldOut).collect()).toEqual([
      { user: 4, prediction: unseen(4), label: [2, 9] },
      { user: 99, prediction: [], label: [1] },
      { user: 0, prediction: unseen(0), label: [] },
    ]);
    expect(model.setExcludeSeen(false).transform(heldOut.select("user").limit(1)).collect()).toEqual([
      { user: 4, prediction: best(4, []) },
    ]);
  });

  it("keeps rows that name no item, in order", async () => {
    const model = await new TopKRecommender({ recommender: als }).fit(data);
    const [four, , zero] = column(model.transform(heldOut), "prediction");
    const users = heldOut.select("user");
    expect(column(model.transform(users), "prediction")).toEqual([four, [], four, four, four, zero]);
    expect(column(model.transform(users, new ParamMap(als.coldStartStrategy.w("drop"))), "user")).toEqual([
      4, 4, 4, 4, 0,
    ]);
  });

  it("drops unknown users by the ALS's coldStartStrategy, also in a shared fit", async () => {
    const stage = new TopKRecommender({ recommender: als });
    const model = await stage.fit(data);
    const dropping = new ParamMap(als.coldStartStrategy.w("drop"));
    for (const output of [model.transform(heldOut, dropping), stage.copy(dropping).fitFrom(model).transform(heldOut)]) {
      expect(column(output, "label")).toEqual([[2, 3, 9], [6]]);
    }
  });
});
