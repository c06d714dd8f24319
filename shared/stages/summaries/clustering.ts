import type { DataFrame } from "../../frame/data-frame.ts";
import type { Model } from "../../pipeline/stage.ts";
import { Summary, type Training } from "./training.ts";

interface ClusteringFacts {
  readonly k: number;
  readonly numIter: number;
}

export type CenterFacts = ClusteringFacts & { readonly trainingCost: number; readonly clusterSizes: readonly number[] };
export type MixtureFacts = ClusteringFacts & { readonly logLikelihood: number };

abstract class ClusteringSummary extends Summary<Model> {
  readonly k: number;
  readonly numIter: number;

  constructor(model: Model, training: Training<ClusteringFacts>) {
    super(model, training);
    this.k = training.k;
    this.numIter = training.numIter;
  }

  /** The column of each training row's cluster. */
  get cluster(): DataFrame {
    return this.predictions.select(this.predictionCol);
  }
}

/** The summary of a KMeans or a BisectingKMeans fit. */
export class KMeansSummary extends ClusteringSummary {
  /** The weighted sum of the rows' squared (or cosine) distances from their centers; of a KMeans, as the last iteration began. */
  readonly trainingCost: number;
  /** The number of training rows in each cluster. */
  readonly clusterSizes: readonly number[];

  constructor(model: Model, training: Training<CenterFacts>) {
    super(model, training);
    this.trainingCost = training.trainingCost;
    this.clusterSizes = training.clusterSizes;
  }
}

export class GaussianMixtureSummary extends ClusteringSummary {
  /** The training rows' log-likelihood as the last iteration began. */
  readonly logLikelihood: number;

  constructor(model: Model, training: Training<MixtureFacts>) {
    super(model, training);
    this.logLikelihood = training.logLikelihood;
  }

  get probabilityCol(): string {
    return this.setting("probabilityCol");
  }

  get probability(): DataFrame {
    return this.predictions.select(this.probabilityCol);
  }

  /** The number of training rows for which each Gaussian is the likeliest. */
  get clusterSizes(): number[] {
    const sizes = new Array<number>(this.k).fill(0);
    for (const cluster of this.predictions.numbers(this.predictionCol).values) sizes[cluster]++;
    return sizes;
  }
}
