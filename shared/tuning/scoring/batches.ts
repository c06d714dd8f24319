import { complexityOrder } from "../analysis/complexity.ts";
import type { Task } from "../task.ts";
import type { Tuning } from "../tuning.ts";
import { stagesToRun } from "../unused-stages.ts";
import { sharedFitKey, splitKey } from "./fold-fitter.ts";

/**
 * Groups the tasks that one fit may serve, as indices. Groups of a fold stay together, and the most complex come first,
 * both because they take longest and because they cover the others. Under a time limit, candidates are completed in turn.
 */
export function groupTasks(tuning: Tuning, tasks: readonly Task[]): number[][] {
  const { estimator, maxSeconds } = tuning;
  const keyOfParams = new Map<Task["params"], string>();
  const folds = new Map<string, Map<string, number[]>>();
  const compareComplexity = complexityOrder(estimator);
  const order = [...tasks.keys()].sort((a, b) => compareComplexity(tasks[b].params, tasks[a].params) || a - b);
  for (const index of order) {
    const task = tasks[index];
    const { candidate, params } = task;
    const key = keyOfParams.get(params) ?? sharedFitKey({ candidate, params }, stagesToRun(tuning, params));
    keyOfParams.set(params, key);
    const groups = folds.get(splitKey(task)) ?? new Map<string, number[]>();
    folds.set(splitKey(task), groups.set(key, groups.get(key) ?? []));
    groups.get(key)?.push(index);
  }
  const byFold = [...folds.values()].flatMap((groups) => [...groups.values()]);
  if (!maxSeconds) return byFold;
  const firstTask = new Map(byFold.map((group) => [group, group.reduce((first, index) => Math.min(first, index))]));
  return byFold.sort((a, b) => (firstTask.get(a) as number) - (firstTask.get(b) as number));
}
