import { counted } from "../../base/wording.ts";
import type { BlendReport } from "../report.ts";

/** What the saved blend holds, as a phrase. The browser uses this too. */
export const describeBlend = ({ numModels, fittedOn }: BlendReport): string =>
  `${counted(numModels, "model")} ${fittedOn === "folds" ? "from the search's folds" : "refitted on all the rows"}`;

/** What a second layer does, as the rest of a sentence about it. */
export const describeSecondLayer = ({ share, gain }: NonNullable<BlendReport["secondLayer"]>): string =>
  `gives ${Math.round(100 * share)}% of each answer, and lowers the loss by ${(100 * gain).toFixed(1)}% on rows that did not fit it`;
