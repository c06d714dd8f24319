// A pattern such as (\w+\s?)+$ can backtrack for longer than anyone will wait. An engine that cannot backtrack has no
// lookarounds or back references, which Java's patterns need, so the usual engine is used under a watchdog.
import { type Context, createContext, Script } from "node:vm";

export const MATCH_SECONDS = 2;
/** A long text gets this much more time for each million characters. */
const SECONDS_PER_MILLION = 2;
/** Matching goes on past the time limit if it has got through this much text, which is a thousandth of the usual. */
const MIN_CHARACTERS = 20_000;
const TEXTS_PER_RUN = 4096;
/** Classes of characters with at most one repeat, as `javaRegex` writes \s+ or [^\p{L}]+. These never backtrack. */
const ONE_CLASS = /^(?:\(\?:)?\[[^()|]*\](?:\)\+)?$/;

export class MatchTooSlow extends Error {
  constructor(readonly text: string) {
    super("matching took too long");
  }
}

let watched: { context: Context; script: Script } | undefined;
/** The last pattern and text that took too long, so that the other folds and candidates fail at once. */
let lastTooSlow: { source: string; text: string } | undefined;

/** Runs `work`, and returns false if it had to be stopped. Only `node:vm` can stop a match that has begun. */
function finishesWithin(seconds: number, work: () => void): boolean {
  watched ??= { context: createContext(), script: new Script("work()") };
  watched.context.work = work;
  try {
    watched.script.runInContext(watched.context, { timeout: Math.ceil(seconds * 1000) });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
    throw error;
  } finally {
    watched.context.work = undefined;
  }
}

function matchRun<T>(texts: readonly string[], regex: RegExp, match: (text: string) => T): T[] {
  if (lastTooSlow?.source === regex.source && texts.includes(lastTooSlow.text))
    throw new MatchTooSlow(lastTooSlow.text);
  const results: T[] = [];
  const work = () => {
    regex.lastIndex = 0;
    while (results.length < texts.length) results.push(match(texts[results.length]));
  };
  let [characters, cpuSeconds] = [0, 0];
  for (let first = 0; first < texts.length; first = results.length) {
    const seconds = MATCH_SECONDS + (texts[first].length * SECONDS_PER_MILLION) / 1e6;
    const before = process.cpuUsage();
    if (finishesWithin(seconds, work) || results.length === texts.length) break;
    const { user, system } = process.cpuUsage(before);
    // A machine that was busy or asleep is not held against the pattern.
    cpuSeconds += Math.min(seconds, (user + system) / 1e6);
    characters += texts.slice(first, results.length).reduce((sum, { length }) => sum + length, 0);
    const text = texts[results.length];
    const hadItsTime = results.length === first || text.length < MIN_CHARACTERS;
    if (characters >= MIN_CHARACTERS) [characters, cpuSeconds] = [0, 0];
    else if (cpuSeconds >= seconds / 2 && hadItsTime) {
      lastTooSlow = { source: regex.source, text };
      throw new MatchTooSlow(text);
    }
  }
  return results;
}

/** What `match`, which uses `regex`, gives for each text. Throws MatchTooSlow rather than hang. */
export function* matchEach<T>(texts: readonly string[], regex: RegExp, match: (text: string) => T): Iterable<T> {
  // The watchdog is a thread, which costs more to start than one row does to match.
  const cannotBacktrack = ONE_CLASS.test(regex.source);
  for (let start = 0; start < texts.length; start += TEXTS_PER_RUN) {
    const run = texts.slice(start, start + TEXTS_PER_RUN);
    yield* cannotBacktrack ? run.map(match) : matchRun(run, regex, match);
  }
}
