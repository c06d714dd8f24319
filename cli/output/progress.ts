import { formatUsd } from "../../shared/base/cost.ts";
import { roughDuration } from "../../shared/base/wording.ts";
import type { RunService } from "../../shared/run/service.ts";
import type { RunStatus } from "../../shared/run/status.ts";
import { score } from "./values.ts";

const BAR_WIDTH = 24;
const TERMINAL_MS = 150;
const LOG_MS = 5000;
const LOG_SILENCE_MS = 60_000;
/** A shorter wait for the next result is not worth a mention. */
const MIN_SHOWN_WAIT_SECONDS = 5;

function costText({ spentUsd, expectedUsd, limitUsd }: NonNullable<RunStatus["cost"]>): string {
  const expected = expectedUsd === undefined ? "" : ` of about ${formatUsd(expectedUsd)}`;
  return `${formatUsd(spentUsd)}${expected}, at most ${formatUsd(limitUsd)}`;
}

export function progressText({ phase, done, failed, total, cost }: RunStatus): string {
  if (phase === "plan") return "reading the data";
  const fits = `${done}/${total} fits${failed > 0 ? `, ${failed} failed` : ""}${cost ? `; ${costText(cost)}` : ""}`;
  return phase === "refit" ? `${fits}; refitting the winner` : fits;
}

export const secondsSince = (iso: string): number => (Date.now() - Date.parse(iso)) / 1000;

function statusLine(status: RunStatus): string {
  const { partialRanking: ranking, secondsLeft, lastResultAt, phase } = status;
  const waited = lastResultAt && phase === "evaluate" ? secondsSince(lastResultAt) : 0;
  const parts = [
    progressText(status),
    ranking && `best so far ${score(ranking.candidates[0].avgMetric)}`,
    secondsLeft !== undefined && `${roughDuration(secondsLeft)} left`,
    waited >= MIN_SHOWN_WAIT_SECONDS && `last result ${roughDuration(waited)} ago`,
  ];
  return parts.filter(Boolean).join(", ");
}

/** The bar takes what room the words leave. */
function withBar(status: RunStatus, width: number): string {
  const words = statusLine(status);
  const length = Math.min(BAR_WIDTH, width - words.length - 1);
  if (length < BAR_WIDTH / 4) return words.slice(0, width);
  const filled = Math.round((length * status.done) / Math.max(status.total, 1));
  return `${"█".repeat(filled)}${"░".repeat(length - filled)} ${words}`;
}

/** Shows a run's progress on stderr until the returned function is called: one live line on a terminal, and a line now and then in a log. */
export function showProgress(service: RunService, runId: string): () => void {
  const { stderr } = process;
  const interval = stderr.isTTY ? TERMINAL_MS : LOG_MS;
  let [shown, shownAt] = ["", 0];
  let stopped = false;
  const draw = async () => {
    const started = Date.now();
    // Whoever waits for the run reports its faults.
    const status = await service.status(runId).catch(() => undefined);
    if (stopped) return;
    if (status && (stderr.isTTY || progressText(status) !== shown || started - shownAt > LOG_SILENCE_MS)) {
      [shown, shownAt] = [progressText(status), started];
      stderr.write(stderr.isTTY ? `\r\x1b[K${withBar(status, (stderr.columns || 80) - 1)}` : `${statusLine(status)}\n`);
    }
    // Counting a large run's results is work, which must stay a small part of the whole.
    timer = setTimeout(draw, Math.max(interval, 10 * (Date.now() - started))).unref();
  };
  let timer = setTimeout(draw, interval).unref();
  return () => {
    stopped = true;
    clearTimeout(timer);
    if (stderr.isTTY && shown) stderr.write("\r\x1b[K");
  };
}
