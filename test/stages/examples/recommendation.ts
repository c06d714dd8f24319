// Factors are 32-bit floats, and the last bit of each at the start depends on the BLAS that Spark finds.
const FLOAT_ROUNDING = 1e-5;

const als = (name, params, fitTolerance = FLOAT_ROUNDING) => ({
  name: `als-${name}`,
  stage: { type: "ALS", params: { rank: 3, maxIter: 3, numUserBlocks: 1, numItemBlocks: 1, ...params } },
  fitTolerance,
});
const topK = (name, params) => ({
  name: `top-k-${name}`,
  stage: {
    type: "TopKRecommender",
    params: { recommender: { id: "als", type: "ALS", params: { rank: 3, maxIter: 3 } }, labelCol: "liked", ...params },
  },
});

export default [
  als("explicit", { coldStartStrategy: "drop" }),
  als("blocks", { numUserBlocks: 3, numItemBlocks: 2, rank: 5, regParam: 0.5, seed: -7 }),
  als("start", { maxIter: 0, numItemBlocks: 3, seed: 2 }),
  als("implicit", { implicitPrefs: true, alpha: 4, ratingCol: "x0" }),
  // Spark documents an empty ratingCol, but its schema check refuses one.
  { ...als("no-ratings", { implicitPrefs: true, ratingCol: "" }), fanfoldOnly: true },
  als("nonnegative", { nonnegative: true }),
  als("nonnegative-implicit", { nonnegative: true, implicitPrefs: true }),
  topK("defaults", {}),
  topK("threshold", { k: 3, relevanceThreshold: 4, excludeSeen: false }),
];
