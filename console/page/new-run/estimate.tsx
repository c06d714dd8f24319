import { formatUsd } from "../../../shared/base/cost.ts";
import { counted } from "../../../shared/base/wording.ts";
import type { Answer } from "../api.ts";
import { formatCount } from "../format.ts";
import { Stat, Warnings } from "../parts.tsx";

export function Estimate({ validation }: { validation: Answer<"validate"> }) {
  const { fits, candidates, folds, rounds, expectedCostUsd = 0, costCeilingUsd, data, warnings } = validation;
  const shape = `${counted(candidates, "candidate")} ${fits === candidates * folds ? "×" : "on"} ${counted(folds, "fold")}`;
  return (
    <>
      <dl class="stats">
        <Stat name={rounds > 1 ? "Fits, at most" : "Fits"} value={formatCount(fits)}>
          {rounds > 1 ? `${shape}, in ${rounds} rounds` : shape}
        </Stat>
        {costCeilingUsd === undefined ? (
          <Stat name="Cost" value="None">
            It runs on this machine.
          </Stat>
        ) : (
          <Stat name="Expected cost" value={formatUsd(expectedCostUsd)}>
            If each fit takes a second. At most {formatUsd(costCeilingUsd)}.
          </Stat>
        )}
        {data && (
          <Stat name="Rows" value={formatCount(data.rows)}>
            {formatCount(data.memoryMb)} MB a fit
          </Stat>
        )}
      </dl>
      {!data && <p class="hint">The data is large, so its columns are checked once the run starts.</p>}
      {data?.notes.map((note) => (
        <p class="hint">{note}</p>
      ))}
      <Warnings warnings={warnings} />
    </>
  );
}
