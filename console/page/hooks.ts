import { useEffect, useState } from "preact/hooks";

interface Loaded<T> {
  /** It stays while a newer one is fetched, and if that fails. */
  readonly value?: T;
  readonly error?: Error;
  reload(): void;
}

const POLL_MS = 1000;

/** Fetches when `inputs` change, and again every second while `isLive` holds of the last value. */
export function useLoad<T>(
  load: () => Promise<T>,
  inputs: readonly unknown[],
  isLive?: (value: T) => boolean,
): Loaded<T> {
  const [state, setState] = useState<{ value?: T; error?: Error }>({});
  const [reloads, setReloads] = useState(0);
  useEffect(() => {
    let isCurrent = true;
    let timer: number | undefined;
    let value: T | undefined;
    const poll = async () => {
      let error: Error | undefined;
      try {
        // A tab that nobody looks at should not keep a stack busy.
        if (value === undefined || !document.hidden) value = await load();
      } catch (fault) {
        error = fault as Error;
      }
      if (!isCurrent) return;
      setState((old) => ({ value: value ?? old.value, error }));
      if (value !== undefined && isLive?.(value)) timer = window.setTimeout(poll, POLL_MS);
    };
    void poll();
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [...inputs, reloads]);
  return { ...state, reload: () => setReloads((count) => count + 1) };
}

interface Action {
  readonly busy: boolean;
  readonly error?: Error;
  run(work: () => Promise<unknown>): Promise<void>;
}

/** Something that the user sets going, one at a time. */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; error?: Error }>({ busy: false });
  const run = async (work: () => Promise<unknown>) => {
    if (state.busy) return;
    setState({ busy: true });
    try {
      await work();
      setState({ busy: false });
    } catch (error) {
      setState({ busy: false, error: error as Error });
    }
  };
  return { ...state, run };
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · fanfold`;
  }, [title]);
}
