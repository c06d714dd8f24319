// How any component is connected to columns, read from its declaration and from the param names that Spark's stages share.
import { columnUseOf } from "../params/conventions.ts";
import type { ParamSpec } from "../params/spec.ts";
import type { Component } from "./component.ts";

/** The value of a param, or undefined if the component has none of that name. */
export function settingOf(component: Component, name: string): unknown {
  if (!component.hasParam(name)) return undefined;
  const param = component.getParam(name);
  return component.get(param) ?? component.getDefault(param);
}

/** The value of a param such as `labelCol`, or undefined if the component has no text under that name. */
export function textSetting(component: Component, name: string): string | undefined {
  const value = settingOf(component, name);
  return typeof value === "string" ? value : undefined;
}

/** The last of the stages that makes a prediction. */
export const learnerAmong = <S extends Component>(stages: readonly S[]): S | undefined =>
  stages.findLast((stage) => stage.hasParam("predictionCol"));

const namesIn = (value: unknown) => [value].flat().filter((name) => typeof name === "string");

/** Its `inputCols`, or else its `inputCol`. */
export const inputColumnsOf = (component: Component): string[] =>
  namesIn(settingOf(component, "inputCols") ?? settingOf(component, "inputCol"));

/** The one column that `output` is made from, if the component makes it from one. */
export function inputBehind(component: Component, output: string): string | undefined {
  const { declaration } = component;
  if (declaration.inputBehind) return declaration.inputBehind({ ...component.settings }, output);
  const outputs = settingOf(component, "outputCols");
  if (outputs) return namesIn(settingOf(component, "inputCols"))[namesIn(outputs).indexOf(output)];
  return textSetting(component, "outputCol") === output ? textSetting(component, "inputCol") : undefined;
}

/** The columns named by the params that are declared with this use. */
export const columnsUsedAs = (component: Component, use: NonNullable<ParamSpec["columnUse"]>): string[] =>
  Object.entries(component.declaration.params)
    .filter(([name, spec]) => columnUseOf(name, spec) === use)
    .flatMap(([name]) => namesIn(settingOf(component, name)))
    .filter((name) => name !== "");
