import { formatUsd } from "../../shared/base/cost.ts";
import { type Answer, api } from "./api.ts";
import { useAction } from "./hooks.ts";
import { Alert, Card, Form, Stat } from "./parts.tsx";

type Run = Answer<"getRun">;

/** What a run on a stack costs and, if it has stopped at its limit, a way to raise that. */
export function Spend({ run, cost, onResumed }: { run: Run; cost: NonNullable<Run["cost"]>; onResumed(): void }) {
  const action = useAction();
  const raise = (fields: FormData) =>
    action.run(() => api.resume(run.runId, Number(fields.get("limit"))).then(onResumed));
  return (
    <Card title="Cost">
      <dl class="stats">
        <Stat name="Spent" value={formatUsd(cost.spentUsd)} />
        {cost.expectedUsd !== undefined && (
          <Stat name="Expected in all" value={formatUsd(cost.expectedUsd)}>
            By the fits so far.
          </Stat>
        )}
        <Stat name="At most" value={formatUsd(cost.limitUsd)} />
      </dl>
      {run.error?.field === "limits.maxCostUsd" && (
        <Form kind="controls" onSubmit={raise}>
          <label class="inline">
            New limit in dollars
            <input name="limit" type="number" step="any" min={cost.limitUsd} required />
          </label>
          <button type="submit">Raise and resume</button>
        </Form>
      )}
      <Alert error={action.error} />
    </Card>
  );
}
