import { Random } from "../../shared/base/random.ts";
import { denseColumn, numberColumn } from "../../shared/frame/column.ts";
import { BoostedTreesClassifier, BoostedTreesRegressor, DataFrame } from "../../shared/index.ts";

/** A frame of `features`, from one array for each slot, and of the other columns. */
export const frameOf = (slots, columns = {}, attributes = undefined) =>
  DataFrame.fromColumns({
    features: denseColumn(
      slots[0].length,
      slots.map((slot) => Float64Array.from(slot)),
      attributes && { slots: attributes },
    ),
    ...Object.fromEntries(
      Object.entries(columns).map(([name, values]) => [name, numberColumn(Float64Array.from(values))]),
    ),
  });

export const times = (length, make) => Array.from({ length }, (_, at) => make(at));

const ATTRIBUTES = [{ name: "age" }, { name: "unit price" }, { name: "shop", categories: 300 }, { name: "visits" }];

/** A plain feature, one with missing values, one of 300 categories and one that is mostly 0, with a label of each kind. */
export function shopData(rows, seed = 1) {
  const random = new Random(seed);
  const age = times(rows, () => random.nextGaussian());
  const price = times(rows, () => (random.nextDouble() < 0.2 ? Number.NaN : random.nextGaussian()));
  const shop = times(rows, () => Math.floor(300 * random.nextDouble() ** 3));
  const visits = times(rows, () => (random.nextDouble() < 0.85 ? 0 : random.nextInt(9) - 3));
  const label = times(rows, (row) => {
    const signal = age[row] + (Number.isNaN(price[row]) ? -2 : price[row]) + (shop[row] % 2) * 2 + visits[row] / 2;
    return signal + random.nextGaussian() / 2;
  });
  const labels = {
    label,
    amount: label.map((value) => Math.exp(value / 3)),
    sold: label.map((value) => Number(value > 0.5)),
    grade: label.map((value) => Number(value > -0.5) + Number(value > 1.5)),
  };
  return frameOf([age, price, shop, visits], labels, ATTRIBUTES);
}

const SMALL = { numIterations: 4, numLeaves: 12, learningRate: 0.5, minDataPerGroup: 10, catSmooth: 2 };

/** The estimators whose exported models LightGBM has scored, and the rows that it scored. */
export const EXPORTED = {
  regression: new BoostedTreesRegressor(SMALL),
  poisson: new BoostedTreesRegressor({ ...SMALL, labelCol: "amount", objective: "poisson" }),
  binary: new BoostedTreesClassifier({ ...SMALL, labelCol: "sold" }),
  multiclass: new BoostedTreesClassifier({ ...SMALL, labelCol: "grade", numIterations: 2 }),
  "no-split": new BoostedTreesRegressor({ numIterations: 1, minDataInLeaf: 500 }),
};
export const exportedRows = () => [
  ...shopData(12, 2)
    .collect()
    .map(({ features }) => features.toArray()),
  [Number.NaN, Number.NaN, Number.NaN, Number.NaN],
  [Infinity, Infinity, 5000, -Infinity],
  [-Infinity, 0, -1, 0],
];
export const fitExported = (name) => EXPORTED[name].fit(shopData(600));
