// Which booster of a model is written for LightGBM, and what the file then leaves out.

import { InputError } from "../../base/errors.ts";
import { counted, listOf, quote } from "../../base/wording.ts";
import type { Component } from "../../pipeline/component.ts";
import type { Members } from "../../pipeline/members.ts";
import type { Transformer } from "../../pipeline/stage.ts";
import { learnerAmong, settingOf } from "../../pipeline/wiring.ts";
import { Outputs, runningStages } from "../prediction.ts";
import { type BoosterModel, featureNames, writeLightGbm } from "./write-lightgbm.ts";

export interface LightGbmExport {
  /** LightGBM's text model. */
  readonly text: string;
  /** What the model does and the file does not, such as its earlier stages. */
  readonly notes: readonly string[];
}

export interface LightGbmExportOptions {
  /** The id of the blend's booster to write. Where each fold has a model of it, the first is written. */
  readonly member?: string;
}

const FIT_A_BOOSTER = "Fit a BoostedTreesClassifier or a BoostedTreesRegressor.";

const isBooster = (stage: Component | undefined): stage is BoosterModel =>
  stage !== undefined && "lightGbmObjective" in stage;

/** The stages of one of a blend's models, whose learner is a booster. */
function memberStages(parts: Members<Transformer>, id: string | undefined): Transformer[] {
  const boosters = parts.members.flatMap(({ path }) => {
    const stages = path.flatMap((at) => runningStages(parts.stages[at]));
    const learner = learnerAmong(stages);
    return isBooster(learner) ? [{ uid: learner.uid, stages }] : [];
  });
  if (boosters.length === 0) throw new InputError(`the model is a blend with no booster in it. ${FIT_A_BOOSTER}`);
  const chosen = boosters.find(({ uid }) => (id === undefined ? parts.members.length === 1 : uid === id));
  if (chosen) return chosen.stages;
  const cause =
    id === undefined
      ? `the model is a blend of ${counted(parts.members.length, "model")}, and LightGBM's file holds one`
      : `the blend has no booster ${quote(id)}`;
  throw new InputError(
    `${cause}. Tune again without \`blend\`, or name a booster with --member: ${listOf([...new Set(boosters.map(({ uid }) => uid))])}.`,
  );
}

function notesOn(booster: BoosterModel, stages: readonly Transformer[], blend: Transformer | undefined): string[] {
  const place = stages.indexOf(booster);
  const [before, after] = [stages.slice(0, place), stages.slice(place + 1)].map((part) => part.map(String));
  const classes = "numClasses" in booster ? new Outputs(stages).classes : undefined;
  const numModels = blend?.blendedMembers?.().members.length ?? 1;
  const notes = [
    numModels > 1 &&
      `The file holds one of the blend's ${numModels} models, so its answers are not the blend's, nor is its score.`,
    numModels === 1 &&
      blend?.blendedMembers?.().secondLayer &&
      "The file leaves out the blend's second layer, so its answers are not the blend's, nor is its score.",
    before.length > 0 &&
      `The file leaves out the earlier stages: ${before.join(", ")}. Give LightGBM the features that they make, in the order of its feature_names: ${listOf(featureNames(booster))}.`,
    after.length > 0 && `The file leaves out the later stages: ${after.join(", ")}.`,
    classes?.some((label, at) => label !== at) &&
      `LightGBM numbers the classes: ${classes.map((label, at) => `${at} is ${quote(label)}`).join(", ")}.`,
    settingOf(blend ?? booster, "thresholds") && "The file leaves out the thresholds. Its probabilities are the same.",
  ];
  return notes.filter((note) => typeof note === "string");
}

/** The booster of a fitted model or pipeline, as LightGBM's text model. */
export function exportLightGbm(model: Component, { member }: LightGbmExportOptions = {}): LightGbmExport {
  const outer = runningStages(model);
  const last = learnerAmong(outer);
  const blended = last?.blendedMembers?.();
  const blend = blended && last;
  const stages = outer.flatMap((stage) => (blended && stage === blend ? memberStages(blended, member) : [stage]));
  const learner = learnerAmong(stages);
  if (!isBooster(learner)) {
    throw new InputError(
      `only a fitted booster can be written for LightGBM, not a ${(learner ?? model).declaration.type}. ${FIT_A_BOOSTER}`,
    );
  }
  if (!blend && member !== undefined && member !== learner.uid)
    throw new InputError(`the model is no blend, so it has no member ${quote(member)}. Leave out --member.`);
  return { text: writeLightGbm(learner), notes: notesOn(learner, stages, blend) };
}
