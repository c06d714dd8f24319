// What `predict` says on stderr: its progress, the rows that got no answer, and the categories that were new.
import { counted, grouped, quote } from "../../shared/base/wording.ts";
import type { SourceRows } from "../../shared/io/inputs/read-input-rows.ts";
import type { Transformer } from "../../shared/pipeline/stage.ts";
import type { Prediction } from "../../shared/predict/prediction.ts";
import { minCountOf } from "../../shared/predict/unusual-values.ts";
import { say } from "../output/terminal.ts";

const MAX_ERRORS_SHOWN = 20;
const MAX_EXAMPLES = 3;
const TERMINAL_MS = 200;
const LOG_MS = 5000;

export class PredictionTally {
  private numRows = 0;
  private numFailed = 0;
  private readonly unseen = new Map<string, { count: number; examples: Set<string> }>();
  private readonly startedAt = Date.now();
  private shownAt = Date.now();
  private hasLiveLine = false;

  /** `isLive` keeps one line up to date. Otherwise progress is a line now and then, as suits a log. */
  constructor(
    private readonly model: Transformer,
    private readonly isLive: boolean,
  ) {}

  say(text: string): void {
    this.clearLine();
    say(text);
  }

  add({ inputs, cells, unseen }: SourceRows, predictions: readonly Prediction[]): void {
    for (const { error } of predictions)
      if (error && ++this.numFailed <= MAX_ERRORS_SHOWN) this.say(`warning: no prediction for ${error}`);
    for (const [row, names] of unseen) {
      for (const name of names) {
        const column = this.unseen.get(name) ?? { count: 0, examples: new Set() };
        this.unseen.set(name, column);
        column.count++;
        if (column.examples.size === MAX_EXAMPLES) continue;
        const cell = cells[inputs.findIndex((input) => input.name === name)][row];
        if (!Number.isNaN(cell)) column.examples.add(quote(cell));
      }
    }
    this.numRows += predictions.length;
    if (Date.now() - this.shownAt >= (this.isLive ? TERMINAL_MS : LOG_MS)) this.showProgress();
  }

  /** `hasReasons` if the output says why each row failed. */
  finish(hasReasons: boolean, output?: string): void {
    const ofAll = (count: number) => `${grouped(count)} of ${counted(this.numRows, "row")}`;
    for (const [name, { count, examples }] of this.unseen) {
      const such = examples.size > 0 ? `, such as ${[...examples].join(", ")}` : "";
      const minCount = minCountOf(this.model, name);
      const rare = minCount > 1 ? `. One in fewer than ${minCount} training rows counts as unseen.` : "";
      this.say(`warning: column ${quote(name)} has a category unseen in training in ${ofAll(count)}${such}${rare}`);
    }
    if (this.numFailed > 0) {
      const rest = hasReasons ? "The output has each reason." : "Add --reasons for a column with each reason.";
      this.say(
        `warning: ${ofAll(this.numFailed)} got no prediction.${this.numFailed > MAX_ERRORS_SHOWN ? ` ${rest}` : ""}`,
      );
    }
    if (output) this.say(`Wrote ${counted(this.numRows, "row")} to ${output}.`);
  }

  clearLine(): void {
    if (this.hasLiveLine) process.stderr.write("\r\x1b[K");
    this.hasLiveLine = false;
  }

  private showProgress(): void {
    this.shownAt = Date.now();
    const perSecond = Math.round((1000 * this.numRows) / (this.shownAt - this.startedAt));
    const line = `${counted(this.numRows, "row")} predicted, ${grouped(perSecond)} a second`;
    process.stderr.write(this.isLive ? `\r\x1b[K${line}` : `${line}\n`);
    this.hasLiveLine = this.isLive;
  }
}
