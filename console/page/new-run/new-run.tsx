import { useEffect, useId, useMemo, useRef, useState } from "preact/hooks";
import { parse } from "yaml";
import { type Answer, api, type Problem } from "../api.ts";
import { useAction, useTitle } from "../hooks.ts";
import { Alert, Card, PageHeading } from "../parts.tsx";
import { saveText } from "../save.ts";
import { toYaml } from "../to-yaml.ts";
import { DataPicker } from "./data-picker.tsx";
import { Editor } from "./editor.tsx";
import { Estimate } from "./estimate.tsx";
import { keepDraft, keptDraft } from "./kept-draft.ts";
import { locateProblem } from "./positions.ts";

const TYPING_PAUSE_MS = 400;

interface Verdict {
  /** The text that it is about. */
  readonly text: string;
  readonly validation?: Answer<"validate">;
  readonly problem?: Problem;
}

/** The server's latest word, asked for whenever typing pauses. */
function useVerdict(text: string): Verdict {
  const [verdict, setVerdict] = useState<Verdict>({ text: "" });
  const [returns, setReturns] = useState(0);
  useEffect(() => {
    if (text.trim() === "") return setVerdict({ text });
    let isCurrent = true;
    const timer = setTimeout(async () => {
      const outcome = await api.validate(text).then(
        (validation) => ({ validation }),
        (problem: Problem) => ({ problem }),
      );
      if (isCurrent) setVerdict({ text, ...outcome });
    }, TYPING_PAUSE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [text, returns]);
  useEffect(() => {
    if (!verdict.problem) return;
    // The fault may lie in a file, which the user has left the page to mend.
    const checkAgain = () => setReturns((count) => count + 1);
    addEventListener("focus", checkAgain);
    return () => removeEventListener("focus", checkAgain);
  }, [verdict]);
  return verdict;
}

export function NewRunPage() {
  useTitle("New run");
  const [text, setText] = useState(keptDraft);
  useEffect(() => keepDraft(text), [text]);
  const verdict = useVerdict(text);
  const action = useAction();
  const verdictId = useId();
  const textarea = useRef<HTMLTextAreaElement>(null);
  const lastConverted = useRef({ from: "", to: "" });

  const isChecked = verdict.text === text;
  const isSound = isChecked && verdict.validation !== undefined;
  const problem = isChecked ? verdict.problem : undefined;
  const fault = useMemo(() => {
    const span = problem && locateProblem(text, problem);
    // At its own line, a message need not say where it is.
    return span && { ...span, message: problem.message.replace(`${problem.field}: `, "") };
  }, [problem]);

  const isJson = text.trimStart().startsWith("{");
  const convert = () => {
    // JSON has no comments, so going there and straight back restores the YAML as it was.
    const { from, to } = lastConverted.current;
    const document: unknown = parse(text, { merge: true });
    const converted = text === to ? from : isJson ? toYaml(document) : `${JSON.stringify(document, null, 2)}\n`;
    lastConverted.current = { from: text, to: converted };
    setText(converted);
  };
  const showFault = ({ start, end }: { start: number; end: number }) => {
    textarea.current?.focus({ preventScroll: true });
    textarea.current?.setSelectionRange(start, end);
    document.querySelector(".faulty")?.scrollIntoView({ block: "center" });
  };
  const start = async () => {
    location.hash = `#/runs/${(await api.start(text)).runId}`;
  };

  const controls = text.trim() !== "" && (
    <>
      <button type="button" disabled={!verdict.validation} onClick={() => action.run(async () => convert())}>
        Show as {isJson ? "YAML" : "JSON"}
      </button>
      <button type="button" onClick={() => saveText(text, `experiment.${isJson ? "json" : "yaml"}`)}>
        Save file
      </button>
    </>
  );
  return (
    <>
      <PageHeading title="New run" />
      <DataPicker hasDraft={text.trim() !== ""} onDraft={setText} />
      <div class="workbench">
        <Card title="2. Experiment" controls={controls}>
          <Editor text={text} fault={fault} describedBy={verdictId} textarea={textarea} onChange={setText} />
        </Card>
        <Card title="3. Start">
          <div id={verdictId} class="stack verdict" aria-live="polite" aria-busy={!isChecked}>
            {verdict.validation && <Estimate validation={verdict.validation} />}
            <Alert error={verdict.problem} />
            {!verdict.validation && !verdict.problem && (
              <p class="hint">{isChecked ? "The number of fits and the cost appear here as you edit." : "Checking…"}</p>
            )}
          </div>
          {fault && (
            <button type="button" onClick={() => showFault(fault)}>
              Go to line {fault.line}
            </button>
          )}
          <button
            type="button"
            class="primary"
            disabled={!isSound}
            aria-busy={action.busy}
            onClick={() => action.run(start)}
          >
            Start run
          </button>
          <Alert error={action.error} />
        </Card>
      </div>
    </>
  );
}
