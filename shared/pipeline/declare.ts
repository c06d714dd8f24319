import type { Declaration } from "../params/declaration.ts";
import type { Param } from "../params/param.ts";
import { type ParamSpec, type ParamSpecs, param } from "../params/spec.ts";
import type { Component } from "./component.ts";
import { addSparkCalls, isSparkCall, type SparkCalls } from "./spark-calls.ts";

type ValueOf<S> = S extends ParamSpec<infer T> ? T : never;

/** Each param's value, as a stage reads it. */
export type Settings<P extends ParamSpecs> = {
  readonly [K in keyof P]: P[K]["presence"] extends "optional" ? ValueOf<P[K]> | undefined : ValueOf<P[K]>;
};

/** What a constructor takes. */
export type InitialValues<P extends ParamSpecs> = { readonly [K in keyof P]?: ValueOf<P[K]> } & {
  readonly uid?: string;
};

/** For a param `regParam`: the Param `regParam`, `setRegParam` and `getRegParam`. */
export type Accessors<P extends ParamSpecs> = { readonly settings: Settings<P> } & {
  readonly [K in keyof P]: Param<ValueOf<P[K]>>;
} & {
  [K in keyof P & string as `set${Capitalize<K>}`]: <Self>(this: Self, value: ValueOf<P[K]>) => Self;
} & {
  [K in keyof P & string as `get${Capitalize<K>}`]: () => Settings<P>[K];
};

export type Declared<Base extends Component, P extends ParamSpecs> = (abstract new (
  values?: InitialValues<P>,
) => Base & Accessors<P>) &
  Pick<typeof Component, "load" | "declaration">;

type WithCalls<Base extends Component, P extends ParamSpecs> = Base & SparkCalls<Base, Omit<InitialValues<P>, "uid">>;

const hasMember = (prototype: object | null, name: string): boolean =>
  prototype !== null &&
  (Object.hasOwn(prototype, name)
    ? !isSparkCall(Object.getOwnPropertyDescriptor(prototype, name)?.value)
    : hasMember(Object.getPrototypeOf(prototype), name));

const method = (value: (this: Component, argument: unknown) => unknown) => ({
  value,
  writable: true,
  configurable: true,
});

/** Stages share these, as most of them have a `labelCol` or an `inputCol`. */
const accessorsByName = new Map<string, PropertyDescriptorMap>();

function accessorsOf(name: string): PropertyDescriptorMap {
  const suffix = name[0].toUpperCase() + name.slice(1);
  const accessors = accessorsByName.get(name) ?? {
    [name]: {
      get(this: Component) {
        return this.getParam(name);
      },
    },
    [`set${suffix}`]: method(function (value) {
      return this.set(this.getParam(name), value);
    }),
    [`get${suffix}`]: method(function () {
      const own = this.getParam(name);
      return own.spec.presence === "optional" ? this.get(own) : this.getOrDefault(own);
    }),
  };
  accessorsByName.set(name, accessors);
  return accessors;
}

/** Makes the class that a stage or evaluator extends, with a typed Param, setter and getter for each declared param. */
export function declareStage<Base extends Component, P extends ParamSpecs>(
  base: abstract new () => Base,
  declaration: Declaration<P>,
): Declared<WithCalls<Base, P>, P> {
  abstract class Stage extends (base as unknown as typeof Component) {
    static override readonly declaration = declaration;
  }
  // V8 keeps an object without a prototype as a hash table. Adding to the class's own would copy its layout each time.
  const members = Object.create(null);
  for (const name of Object.keys(declaration.params)) {
    if (name === "uid" || name in members || (name in base.prototype && hasMember(base.prototype, name))) {
      throw new TypeError(
        `${declaration.type} cannot have a param named ${name}, as stages have a member of that name.`,
      );
    }
    Object.defineProperties(members, accessorsOf(name));
  }
  addSparkCalls(members, base.prototype);
  Object.setPrototypeOf(Stage.prototype, Object.setPrototypeOf(members, base.prototype));
  return Stage as never;
}

/**
 * Makes the class that a stage or evaluator extends, with a typed Param, setter and getter for each declared param.
 *
 *     class Clip extends declareStage(Transformer, { type: "Clip", summary: "…", params: { … } }) { … }
 */
export const declareCustomStage: <Base extends Component, P extends ParamSpecs>(
  base: abstract new () => Base,
  declaration: Declaration<P>,
  // Without SparkCalls in its type, a class of the user's may define those names in any way.
) => Declared<Base, P> = declareStage;

/** A required param that holds one component of the given kind. An experiment writes it as `{id, type, params}`. */
export function stageParam<T extends Component>(doc: string, kind: abstract new () => T, expects: string) {
  const parse = (value: unknown) => (value instanceof kind ? value : undefined);
  return param.custom(
    doc,
    { kind: "stage", expects, jsonSchema: { $ref: "#/$defs/stage" }, parse },
    { required: true },
  );
}

/** A required param that holds a list of them. */
export function stagesParam<T extends Component>(doc: string, kind: abstract new () => T, expects: string) {
  const list = param.list(doc, stageParam("", kind, expects), { required: true });
  return { ...list, kind: "stages" } as typeof list;
}
