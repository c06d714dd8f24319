// Learns a blend's second layer from some of the out-of-fold rows, and from those alone.
import { sumOf } from "../../base/arrays.ts";
import { mapConcurrently } from "../../base/concurrency.ts";
import { rowsWhere, takeDoubles } from "../../frame/take.ts";
import type { SecondLayer } from "../../pipeline/members.ts";
import type { ValidationSettings } from "../settings.ts";
import { alignedAnswers, type FoldPredictions } from "./fold-predictions.ts";
import {
  chooseLayer,
  fitLayers,
  type HeldOutPart,
  LAYER_SETTINGS,
  type LayerChoice,
  type LayerRows,
} from "./layer-fit.ts";
import { type FoldSample, PARALLEL_READS } from "./loss-rows.ts";
import { type FoldRows, isSampled, repeatOf, splitsWithin } from "./splits.ts";

/** A layer, and why it was chosen. It is plain JSON in a run. */
export interface LearntLayer extends SecondLayer, LayerChoice {
  /** The class of each intercept, as folds may number the classes differently. Empty where numbers are predicted. */
  readonly classNames: readonly string[];
}

/** The layer for a model with these classes, in their order. */
export function layerForClasses(layer: LearntLayer, classNames: readonly string[]): SecondLayer {
  const { weights, intercepts, share, minProbability } = layer;
  const ordered = classNames.map((name) => intercepts[layer.classNames.indexOf(name)] ?? 0);
  return { weights, intercepts: classNames.length > 0 ? ordered : intercepts, share, minProbability };
}

/** The rows of one fold that layers are fitted and tried on. */
class LayerFold {
  /** Positions in the fold's sample. */
  private readonly kept: Int32Array;
  private readonly indexByPlace: ReadonlyMap<number, number>;
  private readonly labels: Float64Array;
  private readonly answers = new Map<number, Float64Array[]>();

  constructor(
    private readonly sample: FoldSample,
    private readonly classNames: readonly string[],
    share: number,
    private readonly read: (candidate: number) => Promise<FoldPredictions>,
  ) {
    const { labels, places, reference } = sample;
    const own = reference.classNames;
    // No blend of this fold's models can predict a class that they never saw.
    this.kept = rowsWhere(labels.length, (at) => isSampled(at, share) && (!own || labels[at] in own));
    this.indexByPlace = new Map(Array.from(this.kept, (at, index) => [places[at], index]));
    this.labels = labels.map((label) => (own ? classNames.indexOf(own[label]) : label));
  }

  private async answersOf(candidate: number): Promise<Float64Array[]> {
    const known = this.answers.get(candidate);
    if (known) return known;
    const { reference, places } = this.sample;
    const classNames = reference.classNames && this.classNames;
    const all = alignedAnswers(await this.read(candidate), { ...reference, classNames }) as ArrayLike<number>[];
    const keptPlaces = this.kept.map((at) => places[at]);
    const answers = all.map((values) => takeDoubles(new Float64Array(values), keptPlaces));
    this.answers.set(candidate, answers);
    return answers;
  }

  async rowsAt(places: Int32Array, members: readonly number[]): Promise<LayerRows> {
    const indices = places.map((place) => this.indexByPlace.get(place) ?? -1).filter((index) => index >= 0);
    const answers = await mapConcurrently(members, PARALLEL_READS, (candidate) => this.answersOf(candidate));
    const isWhole = indices.length === this.kept.length;
    const positions = indices.map((index) => this.kept[index]);
    return {
      answers: isWhole ? answers : answers.map((own) => own.map((values) => takeDoubles(values, indices))),
      labels: takeDoubles(this.labels, positions),
      weights: this.sample.weights && takeDoubles(this.sample.weights, positions),
    };
  }
}

/** What some rows make of the candidates: the members, their weights in the mean, and a layer for each penalty. */
interface Fitted extends Omit<HeldOutPart, "rows"> {
  readonly members: readonly number[];
}

export class LayerLearner {
  private readonly classNames: readonly string[];
  private readonly folds: readonly LayerFold[];
  private readonly isPossible: boolean;
  /** By the names of the rows. The choices for two folds both need a fit on the rest. */
  private readonly fits = new Map<string, Fitted>();

  constructor(
    private readonly validation: ValidationSettings,
    samples: readonly FoldSample[],
    private readonly select: (parts: readonly FoldRows[]) => readonly number[],
    read: (fold: number, candidate: number) => Promise<FoldPredictions>,
  ) {
    this.classNames = [...new Set(samples.flatMap(({ reference }) => reference.classNames ?? []))].sort();
    this.isPossible =
      this.classNames.length <= LAYER_SETTINGS.maxClasses &&
      samples.every(({ reference }) => reference.classNames?.length !== 1);
    const numCells = sumOf(samples.map(({ places }) => places.length)) * Math.max(this.classNames.length, 1);
    const share = LAYER_SETTINGS.maxCells / numCells;
    this.folds = samples.map(
      (sample, fold) => new LayerFold(sample, this.classNames, share, (candidate) => read(fold, candidate)),
    );
  }

  private readRows(parts: readonly FoldRows[], members: readonly number[]): Promise<LayerRows[]> {
    return mapConcurrently(parts, 1, ({ fold, places }) => this.folds[fold].rowsAt(places, members));
  }

  private async fit(parts: readonly FoldRows[]): Promise<Fitted> {
    const key = parts.map(({ name }) => name).join();
    const known = this.fits.get(key);
    if (known) return known;
    const weights = this.select(parts);
    const members = [...weights.keys()].filter((candidate) => weights[candidate] > 0);
    const blendWeights = members.map((candidate) => weights[candidate]);
    // Repeats count each row several times, which must not weaken the penalty.
    const numRepeats = new Set(parts.map((part) => repeatOf(part, this.validation))).size;
    const penalties = LAYER_SETTINGS.penalties.map((penalty) => penalty * numRepeats);
    const layers = fitLayers(await this.readRows(parts, members), blendWeights, { ...LAYER_SETTINGS, penalties });
    this.fits.set(key, { members, blendWeights, layers });
    return { members, blendWeights, layers };
  }

  /** A layer over the members that `parts` select. Undefined unless one wins when it is cross-fitted within `parts`. */
  async learn(parts: readonly FoldRows[]): Promise<LearntLayer | undefined> {
    if (!this.isPossible) return undefined;
    const heldOut: HeldOutPart[] = [];
    for (const { choosing, scored } of splitsWithin(parts, this.validation)) {
      const { members, ...fitted } = await this.fit(choosing);
      for (const rows of await this.readRows(scored, members)) heldOut.push({ rows, ...fitted });
    }
    const choice = chooseLayer(heldOut);
    if (!choice) return undefined;
    const { layers } = await this.fit(parts);
    return { ...layers[LAYER_SETTINGS.penalties.indexOf(choice.penalty)], ...choice, classNames: this.classNames };
  }
}
