export { ALS, ALSModel } from "./als.ts";
export { TopKRecommender, TopKRecommenderModel } from "./top-k-recommender.ts";
