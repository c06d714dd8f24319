// Components as JSON, which is how an experiment file writes them and how they reach threads and Lambdas.
import { InputError, placed } from "../base/errors.ts";
import { isRecord } from "../base/json.ts";
import { alternatives, quote } from "../base/wording.ts";
import type { ParamSpec } from "../params/spec.ts";
import { classOfType, registeredClasses } from "../persistence/registry.ts";
import type { PersistentClass } from "../persistence/saved-form.ts";
import { Component } from "./component.ts";
import { Model } from "./stage.ts";

export interface StageSpec {
  readonly id?: string;
  readonly type: string;
  readonly params?: Readonly<Record<string, unknown>>;
}

type Kind<T> = abstract new () => T;

export const holdsFit = (component: Component): component is Model =>
  component instanceof Model && !component.declaration.paramsOnly;

/** Whether JSON can describe it as one of this kind. That rules out fitted models, and what holds live objects. */
const isDescribable = ({ prototype, declaration }: PersistentClass, kind: Kind<Component>) =>
  prototype instanceof kind &&
  !holdsFit(prototype) &&
  Object.values(declaration.params).every((spec) => spec.kind !== "object");

/** The registered classes of a kind that JSON can describe, by name. */
export function describableClasses(kind: Kind<Component>, among = registeredClasses()): PersistentClass[] {
  return among
    .filter((stageClass) => isDescribable(stageClass, kind))
    .sort((a, b) => (a.declaration.type < b.declaration.type ? -1 : 1));
}

/** A param's value from its JSON. A stage without an id is named after `fallbackId`, so that ids never vary between readers. */
export function valueFromJson(json: unknown, spec: ParamSpec, field: string, fallbackId: string): unknown {
  const stage = (item: unknown, at: string, id: string) => {
    if (
      isRecord(item) &&
      typeof item.type === "string" &&
      Object.keys(item).every((key) => ["id", "type", "params"].includes(key)) &&
      isRecord(item.params ?? {})
    ) {
      return fromSpec(item as unknown as StageSpec, Component, at, id);
    }
    throw new InputError(`${at} must be a stage, written as {id, type, params}, not ${quote(item)}.`, { field: at });
  };
  if (spec.kind === "stage") return stage(json, field, fallbackId);
  if (spec.kind !== "stages" || !Array.isArray(json)) return json;
  return json.map((item, index) => stage(item, `${field}[${index}]`, `${fallbackId}_${index}`));
}

/** `field` is where the spec stands in its document, for errors. */
export function fromSpec<T extends Component>(spec: StageSpec, kind: Kind<T>, field: string, fallbackId: string): T {
  const within = <R>(at: string, make: () => R): R => {
    try {
      return make();
    } catch (error) {
      throw placed(error, at, at);
    }
  };
  const stageClass = within(`${field}.type`, () => {
    const found = classOfType(spec.type);
    if (found && isDescribable(found, kind)) return found as unknown as new (values: { uid: string }) => T;
    const names = describableClasses(kind).map(({ declaration }) => declaration.type);
    throw new InputError(
      `${quote(spec.type)} is not a type that can stand here. ${alternatives(spec.type, names, "types")}`,
    );
  });
  const component = within(`${field}.id`, () => new stageClass({ uid: spec.id ?? fallbackId }));
  for (const [name, json] of Object.entries(spec.params ?? {})) {
    const at = `${field}.params.${name}`;
    const param = within(at, () => component.getParam(name));
    const value = valueFromJson(json, param.spec, at, `${component.uid}_${name}`);
    within(at, () => component.set(param, value));
  }
  return component;
}

export function valueToJson(value: unknown): unknown {
  if (value instanceof Component) return toSpec(value);
  if (Array.isArray(value)) return value.map(valueToJson);
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

export function toSpec(component: Component): StageSpec {
  const { type } = component.declaration;
  if (holdsFit(component)) {
    throw new InputError(
      `${component} is already fitted, and an experiment holds unfitted stages only. Transform the data with it first.`,
    );
  }
  const params = component.departuresFromDefaults().map(([name, value]) => [name, valueToJson(value)]);
  return { id: component.uid, type, params: Object.fromEntries(params) };
}

/** Like `valueToJson`, but for reading alone, so it can show a fitted stage. */
export function valueForReport(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(valueForReport);
  if (!(value instanceof Component)) return valueToJson(value);
  const params = value.departuresFromDefaults().map(([name, item]) => [name, valueForReport(item)]);
  return { id: value.uid, type: value.declaration.type, params: Object.fromEntries(params) };
}
