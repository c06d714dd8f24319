// What the report says of a search that limits.maxSeconds cut short.
import { counted } from "../../base/wording.ts";
import type { TuningReport } from "../report.ts";
import { OUT_OF_TIME, type Study } from "../search/study.ts";

export function withTimeLimit(report: TuningReport, main: Study, outers: readonly Study[]): TuningReport {
  const { maxSeconds } = main.tuning;
  const isNestedCut = outers.some(({ isCut }) => isCut);
  if (!maxSeconds || !(main.isCut || isNestedCut)) return report;
  const unfinished = main.candidates.filter(({ stopped }) => stopped === OUT_OF_TIME).length;
  const sentences = [
    `The search ended at limits.maxSeconds (${maxSeconds})`,
    unfinished > 0 ? `, with ${unfinished} of ${counted(main.candidates.length, "candidate")} unfinished.` : ".",
    main.fraction ? ` The scores are from ${Math.round(100 * main.fraction)}% of the training rows.` : "",
    isNestedCut ? " There is no nested score." : "",
    " Where it ends depends on the machine: raise the limit, or remove it, for a result that can be repeated.",
  ];
  return { ...report, timeLimit: { maxSeconds, unfinished }, warnings: [sentences.join(""), ...report.warnings] };
}
