// Which columns of the data a tuning reads, and for what.

import { isRecord } from "../base/json.ts";
import type { Schema } from "../frame/schema.ts";
import { Component } from "../pipeline/component.ts";
import { PipelineModel } from "../pipeline/pipeline.ts";
import { Estimator } from "../pipeline/stage.ts";
import { columnsUsedAs, inputBehind, inputColumnsOf, textSetting } from "../pipeline/wiring.ts";
import { hasCustomStage } from "../stages/register.ts";
import { possibleStages } from "./candidate.ts";
import { componentsOf, type Tuning } from "./tuning.ts";

export interface ColumnRoles {
  /** The column of the data that the evaluator's label is, or is made from. */
  readonly label: string | undefined;
  /** Whether the label column holds classes, and not a number to predict. */
  readonly labelIsClass: boolean;
  /** Columns of the data that a classifier reads as its label. Their classes are taken from all the rows. */
  readonly classColumns: readonly string[];
  /** Columns of the data that an indexer fails on if it meets a new value, with that stage. */
  readonly strictCategories: ReadonlyMap<string, Component>;
}

const isIndexer = ({ declaration }: Component) => declaration.indexesCategories;

/** Follows a column back through the stages that make it, one from one, to the data. */
function traceColumn(
  stages: readonly Component[],
  name: string,
  schema: Schema,
): { source: string; through: Component[] } | undefined {
  let source = name;
  const through: Component[] = [];
  for (const stage of stages.toReversed()) {
    const input = schema.has(source) ? undefined : inputBehind(stage, source);
    if (input === undefined) continue;
    source = input;
    through.push(stage);
  }
  return schema.has(source) ? { source, through } : undefined;
}

const isScalar = (schema: Schema, name: string) => !/^(array|vector)/.test(schema.require(name));

export function columnRoles({ estimator, evaluator, space }: Tuning, schema: Schema): ColumnRoles {
  const stages = possibleStages({ estimator, space });
  const labelCol = textSetting(evaluator, "labelCol");
  const traced = labelCol === undefined ? undefined : traceColumn(stages, labelCol, schema);
  const label = traced && isScalar(schema, traced.source) ? traced : undefined;
  // A classifier inside another stage is handed labels of that stage's making.
  const inner = new Set(stages.filter(({ declaration }) => !declaration.container).flatMap((stage) => stage.children));
  const classLabels = stages
    .filter((stage) => stage instanceof Estimator && !inner.has(stage))
    .flatMap((stage) => columnsUsedAs(stage, "class"));
  const strict = stages.filter(
    (stage) =>
      isIndexer(stage) &&
      textSetting(stage, "handleInvalid") === "error" &&
      !space.some((grid) => Object.hasOwn(grid, `${stage.uid}.handleInvalid`)),
  );
  const strictInputs = strict.flatMap((stage) =>
    inputColumnsOf(stage)
      .filter((name) => schema.has(name) && isScalar(schema, name))
      .map((name) => [name, stage] as const),
  );
  return {
    label: label?.source,
    labelIsClass: label !== undefined && classLabels.includes(labelCol ?? "") && label.through.every(isIndexer),
    classColumns: [...new Set(classLabels)].filter((name) => schema.has(name) && isScalar(schema, name)),
    strictCategories: new Map(strictInputs),
  };
}

/** The columns that folds are made and checked from. */
export function foldingColumns({ validation }: Tuning, roles: ColumnRoles): string[] {
  const { foldCol, groupCol, timeCol, stratify } = validation;
  const label = stratify || roles.labelIsClass ? roles.label : undefined;
  return [...new Set([foldCol, groupCol, timeCol, label, ...roles.classColumns])].filter((name): name is string =>
    Boolean(name),
  );
}

/** Every string in a component's params, or in a list or record of components and other values. */
export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  if (value instanceof Component) return stringsIn([value.settings, value instanceof PipelineModel && value.stages]);
  return Array.isArray(value) || isRecord(value) ? Object.values(value).flatMap(stringsIn) : [];
}

/**
 * Every string in any param. The columns in use are among them, so the others need not be read. Undefined if a
 * stage may read any column, as the user's own may.
 */
export function mentionedNames(tuning: Tuning): string[] | undefined {
  const components = componentsOf(tuning);
  if (hasCustomStage(components) || possibleStages(tuning).some(({ declaration }) => declaration.readsAnyColumn))
    return undefined;
  const { foldCol, groupCol, timeCol } = tuning.validation;
  const names = stringsIn([components, tuning.space, foldCol, groupCol, timeCol]);
  return [...new Set(names)].filter((name) => name !== "").sort();
}
