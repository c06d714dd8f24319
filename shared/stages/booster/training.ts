// What both boosters do to fit: choose the rows to fit and to stop on, and hand their params over.
import { InputError } from "../../base/errors.ts";
import type { FitContext } from "../../base/fit-context.ts";
import { Random } from "../../base/random.ts";
import { counted, quote } from "../../base/wording.ts";
import { hasWeight, rowWeights, vectorsOfSize } from "../../frame/checked.ts";
import type { BooleanColumn, VectorColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { rowsWhere, takeDoubles } from "../../frame/take.ts";
import type { BoostingRows } from "../../numeric/learners/booster/boost.ts";
import type { Loss } from "../../numeric/learners/booster/objectives.ts";
import type { Component } from "../../pipeline/component.ts";
import type { Settings } from "../../pipeline/declare.ts";
import { foldValidation } from "../../pipeline/early-stopping.ts";
import type { FittedBooster } from "./booster-model.ts";
import type { boosterParams } from "./params.ts";

type BoosterSettings = Settings<typeof boosterParams> & { readonly featuresCol: string };

export interface BoosterProblem {
  readonly loss: Loss;
  /** Reads the labels of the training rows, or of a fold's validation rows. A label of NaN leaves its row out. */
  labelsOf(data: DataFrame): Float64Array;
  readonly classWeights?: readonly number[];
}

const DEFAULT_VALIDATION_FRACTION = 0.1;
/** Slots' names are saved up to this width. Wider vectors hold terms or hashes, whose names would outweigh the trees. */
const MAX_NAMED_FEATURES = 2000;

export function checkValidationParams(input: Schema, settings: BoosterSettings): Schema {
  if (!settings.validationIndicatorCol) return input;
  input.require(settings.validationIndicatorCol, "boolean");
  if (settings.validationFraction === undefined) return input;
  throw new InputError("validationIndicatorCol and validationFraction both say which rows to stop on. Set only one.");
}

/**
 * Whether `narrow` can reuse the fit of `wider`. A fit that stops early is cut at its best iteration, which a shorter
 * fit might never reach.
 */
export const canShareFit = (narrow: BoosterSettings, wider: BoosterSettings): boolean =>
  narrow.earlyStoppingRound === 0 || narrow.numIterations === wider.numIterations;

/**
 * The slots to split as categories. One of only two is left out: a threshold does the same, and lets one-hot slots stay
 * sparse.
 */
function categoricalSlots({ size, metadata }: VectorColumn, { categoricalFeature = [] }: BoosterSettings): number[] {
  const outside = categoricalFeature.find((slot) => slot >= size);
  if (outside !== undefined) {
    throw new InputError(`categoricalFeature has ${outside}, but the features' slots are 0 to ${size - 1}.`);
  }
  const marked = (metadata?.slots ?? []).flatMap(({ categories = 0 }, slot) => (categories > 2 ? [slot] : []));
  return [...marked, ...categoricalFeature];
}

function checkConstraints(
  { monotoneConstraints }: BoosterSettings,
  size: number,
  categorical: readonly number[],
): void {
  if (monotoneConstraints && monotoneConstraints.length !== size) {
    throw new InputError(
      `there are ${monotoneConstraints.length} monotoneConstraints for ${counted(size, "feature")}. Give one for each, with 0 where it is free.`,
    );
  }
  const unordered = categorical.find((slot) => monotoneConstraints?.[slot]);
  if (unordered === undefined) return;
  throw new InputError(`feature ${unordered} is categorical, so it has no order to keep. Make its constraint 0.`);
}

function warnOfIdleParams(stage: Component, settings: BoosterSettings, context: FitContext): void {
  if (settings.baggingFraction < 1 && settings.baggingFreq === 0) {
    context.warn(`${stage}: baggingFraction has no effect while baggingFreq is 0. Set baggingFreq to 1.`);
  }
  const hasStoppingRows = settings.validationIndicatorCol || settings.validationFraction !== undefined;
  if (hasStoppingRows && !stage.isSet(stage.getParam("earlyStoppingRound"))) {
    context.warn(`${stage}: nothing stops early until earlyStoppingRound is set. Set it to 20, for instance.`);
  }
}

/** The rows that pass `keep` and have a label and a weight above 0, or undefined if there are none. */
function keptRows(all: BoostingRows, keep?: (row: number) => boolean): BoostingRows | undefined {
  const { features, labels, weights } = all;
  if (!keep && !labels.includes(Number.NaN) && !weights?.includes(0)) return labels.length > 0 ? all : undefined;
  const counts = (row: number) => (!keep || keep(row)) && !Number.isNaN(labels[row]) && (!weights || weights[row] > 0);
  const rows = rowsWhere(labels.length, counts);
  if (rows.length === 0) return undefined;
  if (rows.length === labels.length) return all;
  return { features, rows, labels: takeDoubles(labels, rows), weights: weights && takeDoubles(weights, rows) };
}

/** Marks with 1 a random `fraction` of the rows, to hold out for early stopping. With `byClass`, the sample is stratified. */
function drawHeldOut({ labels }: BoostingRows, fraction: number, seed: number, byClass: boolean): Uint8Array {
  const order = Random.stream(seed, 2).shuffle(rowsWhere(labels.length, () => true));
  if (byClass) order.set(Array.from(order).sort((a, b) => labels[a] - labels[b]));
  const isHeld = new Uint8Array(labels.length);
  const count = Math.min(Math.max(Math.round(fraction * labels.length), 1), labels.length - 1);
  for (let held = 0; held < count; held++) isHeld[order[Math.floor(((held + 0.5) * labels.length) / count)]] = 1;
  return isHeld;
}

function chooseRows(data: DataFrame, settings: BoosterSettings, problem: BoosterProblem, context: FitContext) {
  const { featuresCol, weightCol, validationIndicatorCol, validationFraction, earlyStoppingRound } = settings;
  const { size } = data.vectors(featuresCol);
  const read = (frame: DataFrame): BoostingRows => {
    const [labels, given] = [problem.labelsOf(frame), rowWeights(frame, weightCol)];
    const { classWeights } = problem;
    const weights = classWeights ? labels.map((label, row) => classWeights[label] * (given?.[row] ?? 1)) : given;
    return { features: vectorsOfSize(frame, featuresCol, size), labels, weights };
  };
  const all = read(data);
  const parted = (isHeld: Uint8Array) => [0, 1].map((flag) => keptRows(all, (row) => isHeld[row] === flag));

  if (validationIndicatorCol) {
    const [training, validation] = parted(
      (data.completeColumn(validationIndicatorCol, "boolean") as BooleanColumn).values,
    );
    if (training && (validation || earlyStoppingRound === 0)) {
      return { training, validation: earlyStoppingRound > 0 ? validation : undefined, onOwnRows: true };
    }
    throw new InputError(
      `column ${quote(validationIndicatorCol)} is ${Boolean(training)} in no row${weightCol ? " that has weight" : ""}. Make it true in the rows to stop on, and false in those to fit.`,
    );
  }
  // Some row has weight, or reading the weights would have failed.
  const unsplit = { training: keptRows(all) as BoostingRows, validation: undefined, onOwnRows: false };
  if (earlyStoppingRound === 0) return unsplit;
  const fold = validationFraction === undefined ? foldValidation(context) : undefined;
  if (fold) return { ...unsplit, validation: hasWeight(fold, weightCol) ? keptRows(read(fold)) : undefined };
  const fraction = validationFraction ?? DEFAULT_VALIDATION_FRACTION;
  const [training, validation] = parted(drawHeldOut(all, fraction, settings.seed, problem.loss.type === "classes"));
  if (training && validation) return { training, validation, onOwnRows: true };
  throw new InputError("there are too few rows to set some aside to stop on. Set earlyStoppingRound to 0.");
}

export async function fitBooster(
  stage: Component,
  data: DataFrame,
  problem: BoosterProblem,
  context: FitContext,
): Promise<FittedBooster> {
  const settings = stage.settings as BoosterSettings;
  const features = data.vectors(settings.featuresCol);
  const categorical = categoricalSlots(features, settings);
  checkConstraints(settings, features.size, categorical);
  warnOfIdleParams(stage, settings, context);
  const { training, validation, onOwnRows } = chooseRows(data, settings, problem, context);
  // Loaded here, so that a program that only predicts does not carry the kernel.
  const { boost } = await import("../../numeric/learners/booster/boost.ts");
  const options = { ...settings, loss: problem.loss, categoricalSlots: categorical };
  const { booster, validationLosses } = boost(training, validation, options, context);
  if (validation) context.recordCurve?.(validationLosses, { onOwnRows });
  if (booster.numTrees > 0 && booster.trees.features.length === 0) {
    context.warn(
      `${stage} found no split, so it predicts a constant. If the label does vary, lower minDataInLeaf (${settings.minDataInLeaf}) or the penalties.`,
    );
  }
  const names =
    features.size <= MAX_NAMED_FEATURES ? features.metadata?.slots?.map(({ name = "" }) => name) : undefined;
  return { booster, featureNames: names?.some(Boolean) ? names : undefined, validationLosses };
}
