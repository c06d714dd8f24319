// Calls of PySpark's that every declared stage has. They came after the first release, when users' stages may have
// taken these names, so they give way to a param or method of the same name, and fanfold itself never calls them.
import { InputError } from "../base/errors.ts";
import { isRecord } from "../base/json.ts";
import { quote } from "../base/wording.ts";
import type { DataFrame } from "../frame/data-frame.ts";
import type { Param } from "../params/param.ts";
import type { ParamMap } from "../params/param-map.ts";
import type { Component } from "./component.ts";
import { Estimator, type ModelOf } from "./stage.ts";

export type SparkCalls<Base, Values> = {
  /** Sets several params by name, as the constructor does. If a value is refused, none is set. */
  setParams<Self>(this: Self, values: Values): Self;
  hasDefault(param: Param | string): boolean;
} & (Base extends Estimator ? Pick<typeof ESTIMATOR_CALLS, "fitMultiple"> : unknown);

const CALLS = {
  setParams(this: Component, values: Readonly<Record<string, unknown>>) {
    if (!isRecord(values)) throw new InputError(`setParams takes an object of values by name, not ${quote(values)}.`);
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    for (const [name, value] of given) this.getParam(name).check(value);
    for (const [name, value] of given) this.set(name, value);
    return this;
  },

  hasDefault(this: Component, param: Param | string) {
    return this.getDefault(param) !== undefined;
  },
};

const ESTIMATOR_CALLS = {
  ...CALLS,

  /** For `for await`: each ParamMap's index and model, fitted when it is asked for. */
  fitMultiple<Self extends Estimator>(
    this: Self,
    data: DataFrame,
    paramMaps: readonly ParamMap[],
  ): AsyncGenerator<[number, ModelOf<Self>]> {
    const estimator = this.copy();
    return (async function* () {
      for (const [index, paramMap] of paramMaps.entries()) yield [index, await estimator.fit(data, paramMap)];
    })();
  },
};

export const isSparkCall = (member: unknown): boolean => Object.values<unknown>(ESTIMATOR_CALLS).includes(member);

/** `members` are those of a class that extends `base`. */
export function addSparkCalls(members: object, base: Component): void {
  const isEstimator = base === Estimator.prototype || base instanceof Estimator;
  for (const [name, value] of Object.entries(isEstimator ? ESTIMATOR_CALLS : CALLS)) {
    if (!(name in members || name in base))
      Object.defineProperty(members, name, { value, writable: true, configurable: true });
  }
}
