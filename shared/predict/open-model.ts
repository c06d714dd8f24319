import "../stages/register.ts";
import { InputError, NotFoundError } from "../base/errors.ts";
import type { DataOptions } from "../io/options.ts";
import { loadComponent } from "../persistence/load.ts";
import { withGuessesOfRun } from "../pipeline/format-1-models.ts";
import { inputsOf } from "../pipeline/model-inputs.ts";
import { Transformer } from "../pipeline/stage.ts";
import type { Location } from "../store/locate.ts";
import { readLightGbmFile } from "./lightgbm/load-lightgbm.ts";
import { Predictor } from "./predictor.ts";

export async function loadModel(location: Location): Promise<Transformer> {
  const model = await loadComponent(location).catch(async (error: unknown) => {
    // What is no saved model's folder may be a file that LightGBM wrote.
    const foreign = error instanceof NotFoundError ? await readLightGbmFile(location) : undefined;
    return foreign ?? Promise.reject(error);
  });
  if (!(model instanceof Transformer)) {
    throw new InputError(
      `${location.store.uri(location.key)} holds a ${model.declaration.type}, which is not fitted. Fit it, and save the model.`,
    );
  }
  if (model.statedOptions && model.savedInputs?.some(({ reading }) => !reading))
    model.savedInputs = await withGuessesOfRun(inputsOf(model), location);
  return model;
}

/** `options` say how cells are read, where that is to differ from training. */
export const openModel = async (location: Location, options?: DataOptions): Promise<Predictor> =>
  new Predictor(await loadModel(location), options);
