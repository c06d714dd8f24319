import { counted, roughDuration } from "../../shared/base/wording.ts";
import { type Answer, api } from "./api.ts";
import { formatCount, formatParams, formatScore, formatValue } from "./format.ts";
import { useLoad } from "./hooks.ts";
import { Alert, Card, Columns, Params, Table } from "./parts.tsx";

type Round = Answer<"getProgress">;
type Cell = Round["cells"][number];

const PHASES = { plan: "Read the data", evaluate: "Fit and score", reduce: "Rank", refit: "Refit the winner" };
const STATES = ["done", "failed", "waiting"] as const;
/** With more candidates than this, each is a bare column of folds. */
const MAX_LABELLED = 80;

/** A list of cells for each candidate. In nested cross-validation, each outer fold has candidates of its own. */
function byCandidate(cells: Round["cells"]): Cell[][] {
  const groups = new Map<string, Cell[]>();
  for (const cell of cells) {
    const key = `${cell.outer} ${cell.candidate}`;
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(cell);
  }
  const outer = ([cell]: Cell[]) => cell.outer ?? -1;
  return [...groups.values()].sort((a, b) => outer(a) - outer(b) || a[0].candidate - b[0].candidate);
}

function FitGrid({ round: { cells, params } }: { round: Round }) {
  const candidates = byCandidate(cells);
  const isLabelled = candidates.length <= MAX_LABELLED;
  const summary = STATES.map((state) => `${cells.filter((cell) => cell.state === state).length} ${state}`).join(", ");
  return (
    <div
      class={`fit-grid ${isLabelled ? "labelled" : "dense"}`}
      role="img"
      aria-label={`Fits by fold and candidate: ${summary}`}
    >
      {candidates.map((folds) => {
        const [{ candidate, outer }] = folds;
        const own = outer === undefined ? params[candidate] : undefined;
        const place = outer === undefined ? "" : `in outer fold ${outer}`;
        return (
          <div title={`Candidate ${candidate} ${own ? `\n${formatParams(own, "\n")}` : place}`}>
            {isLabelled && (
              <span>
                <b>#{candidate}</b> {own ? Object.values(own).map(formatValue).join(" · ") : place}
              </span>
            )}
            <div>
              {folds.map(({ state }) => (
                <i class={`fit ${state}`} />
              ))}
            </div>
          </div>
        );
      })}
    </div>
  );
}

function BestSoFar({ ranking }: { ranking: NonNullable<Answer<"getRun">["partialRanking"]> }) {
  const { metricName, numFolds, numScored, candidates } = ranking;
  return (
    <Card
      title="The best so far"
      hint={`${counted(numScored, "candidate has", "candidates have")} a score. Those that lack some folds are ranked on the folds that they have.`}
    >
      <Table label="The best so far">
        <Columns names={[">Rank", `>${metricName}`, ">Folds", "Params"]} />
        <tbody>
          {candidates.map(({ candidate, params, avgMetric, foldsDone }, at) => (
            <tr key={candidate}>
              <td class="number">{at + 1}</td>
              <td class="number">{formatScore(avgMetric)}</td>
              <td class="number">
                {foldsDone} of {numFolds}
              </td>
              <td class="wraps">
                <Params params={params} />
              </td>
            </tr>
          ))}
        </tbody>
      </Table>
    </Card>
  );
}

export function Progress({ run }: { run: Answer<"getRun"> }) {
  const { runId, status, phase, done, failed, total, secondsLeft, lastResultAt, partialRanking } = run;
  const { value: round, error } = useLoad(
    () => api.progress(runId),
    [status],
    () => status === "running",
  );
  const varied = [...new Set(Object.values(round?.params ?? {}).flatMap(Object.keys))].join(" · ");
  const reached = Object.keys(PHASES).indexOf(phase);
  const legend = STATES.map((state) => (
    <span class="key">
      <i class={`fit ${state}`} /> {state}
    </span>
  ));
  return (
    <>
      <Card
        title="Progress"
        hint={status === "cancelled" ? "The finished fits are kept. Resuming runs only the rest." : undefined}
      >
        <ol class={`phases ${status}`}>
          {Object.values(PHASES).map((name, at) => (
            <li class={at < reached ? "passed" : undefined} aria-current={at === reached ? "step" : undefined}>
              {name}
            </li>
          ))}
        </ol>
        {total > 0 && (
          <label class="meter">
            <span>
              <b>{formatCount(done)}</b> of {counted(total, "fit")}
              {failed > 0 && `, ${formatCount(failed)} failed`}
              {secondsLeft !== undefined && ` · about ${roughDuration(secondsLeft)} left`}
              {lastResultAt && ` · last result ${roughDuration((Date.now() - Date.parse(lastResultAt)) / 1000)} ago`}
            </span>
            <progress value={done} max={total} />
          </label>
        )}
      </Card>
      {partialRanking && <BestSoFar ranking={partialRanking} />}
      {round && round.cells.length > 0 && (
        <Card
          title={round.round > 0 ? `Fits of round ${round.round + 1}` : "Fits"}
          hint={`One square for each fold of each candidate${varied && ` (${varied})`}.`}
          controls={legend}
        >
          <FitGrid round={round} />
          {round.omitted > 0 && <p class="hint">{counted(round.omitted, "more fit is", "more fits are")} not drawn.</p>}
        </Card>
      )}
      {!round && <Alert error={error} />}
    </>
  );
}
