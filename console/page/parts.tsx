// The small pieces that every view is made of.
import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { formatValue } from "./format.ts";

interface Parent {
  readonly children?: ComponentChildren;
}

export function PageHeading({ title, about, children }: Parent & { title: string; about?: ComponentChildren }) {
  return (
    <div class="page-heading">
      <div>
        <h1>{title}</h1>
        {about && <p class="about">{about}</p>}
      </div>
      <div class="controls">{children}</div>
    </div>
  );
}

export function Card({
  title,
  hint,
  controls,
  children,
}: Parent & { title: string; hint?: string; controls?: ComponentChildren }) {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <header>
        <div>
          <h2 id={id}>{title}</h2>
          {hint && <p class="hint">{hint}</p>}
        </div>
        {controls && <div class="controls">{controls}</div>}
      </header>
      {children}
    </section>
  );
}

/** A table that scrolls sideways where it must, by keyboard too. */
export function Table({ label, kind, children }: Parent & { label: string; kind?: string }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: Safari scrolls by keyboard only what has the focus
    <section class="scroller" aria-label={`${label}, table`} tabIndex={0}>
      <table class={kind}>{children}</table>
    </section>
  );
}

/** A heading that starts with ">" stands over numbers. */
export function Columns({ names }: { names: readonly string[] }) {
  return (
    <thead>
      <tr>
        {names.map((name) => (
          <th scope="col" class={name.startsWith(">") ? "number" : undefined}>
            {name.replace(/^>/, "")}
          </th>
        ))}
      </tr>
    </thead>
  );
}

/** One of fanfold's messages, with its `commands` set as code. */
export function Message({ text }: { text: string }) {
  return <>{text.split(/`(fanfold [^`]+)`/).map((part, at) => (at % 2 ? <code>{part}</code> : part))}</>;
}

export function Alert({ error }: { error: { message: string } | undefined }) {
  return error ? (
    <p class="notice bad" role="alert">
      <Message text={error.message} />
    </p>
  ) : null;
}

export function Warnings({ warnings }: { warnings: readonly string[] }) {
  return warnings.length === 0 ? null : (
    <ul class="notice warn" aria-label="Warnings">
      {warnings.map((warning) => (
        <li>
          <Message text={warning} />
        </li>
      ))}
    </ul>
  );
}

export function Badge({ tone, title, children }: Parent & { tone: string; title?: string }) {
  return (
    <span class={`badge ${tone}`} title={title}>
      {children}
    </span>
  );
}

export function Params({ params }: { params: Readonly<Record<string, unknown>> }) {
  const entries = Object.entries(params);
  if (entries.length === 0) return <span class="hint">The pipeline as given</span>;
  return (
    <ul class="params">
      {entries.map(([key, value]) => (
        <li>
          {key} <b>{formatValue(value)}</b>
        </li>
      ))}
    </ul>
  );
}

export function Stat({ name, value, children }: Parent & { name: string; value: ComponentChildren }) {
  return (
    <div class="stat">
      <dt>{name}</dt>
      <dd class="value">{value}</dd>
      {children && <dd class="hint">{children}</dd>}
    </div>
  );
}

interface ChoiceProps<T extends string> {
  readonly label: string;
  readonly value: T;
  readonly options: readonly T[];
  onChange(value: T): void;
}

export function Choice<T extends string>({ label, value, options, onChange }: ChoiceProps<T>) {
  return (
    <label class="inline">
      {label}
      <select value={value} onChange={({ currentTarget }) => onChange(currentTarget.value as T)}>
        {options.map((option) => (
          <option value={option}>{option}</option>
        ))}
      </select>
    </label>
  );
}

export const Loading = () => (
  <p class="empty loading" role="status">
    Loading…
  </p>
);

export function Form({ kind, onSubmit, children }: Parent & { kind?: string; onSubmit(fields: FormData): void }) {
  return (
    <form
      class={kind}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(new FormData(event.currentTarget));
      }}
    >
      {children}
    </form>
  );
}
