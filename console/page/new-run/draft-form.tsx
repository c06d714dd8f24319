import { useState } from "preact/hooks";
import { DEFAULT_PRESET, PRESETS, TASKS } from "../../../shared/draft/choices.ts";
import { Form } from "../parts.tsx";

interface DraftFormProps {
  readonly columns: readonly string[];
  readonly label: string;
  readonly hasDraft: boolean;
  onLabel(label: string): void;
  onSubmit(choices: object): void;
}

/** The choices of `fanfold init`. */
export function DraftForm({ columns, label, hasDraft, onLabel, onSubmit }: DraftFormProps) {
  const [preset, setPreset] = useState<string>(DEFAULT_PRESET);
  const [task, setTask] = useState("");
  const submit = (fields: FormData) =>
    onSubmit({
      label,
      preset,
      cpuMinutes: Number(fields.get("cpuMinutes")) || undefined,
      task: task || undefined,
      positive: fields.get("positive") || undefined,
    });
  return (
    <Form kind="controls grow" onSubmit={submit}>
      <label>
        Column to predict
        <select required value={label} onChange={({ currentTarget }) => onLabel(currentTarget.value)}>
          <option value="" disabled>
            Choose…
          </option>
          {columns.map((name) => (
            <option value={name}>{name}</option>
          ))}
        </select>
      </label>
      <label>
        Preset
        <select value={preset} onChange={({ currentTarget }) => setPreset(currentTarget.value)}>
          {Object.entries(PRESETS).map(([name, summary]) => (
            <option value={name}>{`${name}: ${summary}`}</option>
          ))}
        </select>
      </label>
      <label>
        CPU minutes
        <input
          name="cpuMinutes"
          type="number"
          min={0.01}
          step="any"
          placeholder="the preset's"
          disabled={preset === "spark"}
        />
      </label>
      <label>
        Task
        <select value={task} onChange={({ currentTarget }) => setTask(currentTarget.value)}>
          <option value="">Guess it</option>
          {TASKS.map((name) => (
            <option value={name}>{name}</option>
          ))}
        </select>
      </label>
      <label>
        Positive class
        <input name="positive" placeholder="optional" size={10} disabled={task === "regression"} spellcheck={false} />
      </label>
      <button type="submit" class={hasDraft ? undefined : "primary"}>
        {hasDraft ? "Replace the experiment with a draft" : "Draft an experiment"}
      </button>
    </Form>
  );
}
