import { randomBytes } from "node:crypto";
import { InputError, placed } from "../base/errors.ts";
import { canonicalJson } from "../base/json.ts";
import { alternatives, quote } from "../base/wording.ts";
import type { Declaration } from "../params/declaration.ts";
import { Param } from "../params/param.ts";
import { ParamMap } from "../params/param-map.ts";
import { loadComponent } from "../persistence/load.ts";
import { saveComponent } from "../persistence/save.ts";
import type { Persistent, SavedForm, SaveOptions } from "../persistence/saved-form.ts";
import { offerSparkIo } from "../persistence/spark-io.ts";

// A uid becomes part of a folder name in a saved model.
const UID = /^[\p{L}\p{N}_][\p{L}\p{N}_. -]{0,99}$/u;

/** Caches each component's settings. The key is its map of chosen values, which a copy does not share. */
const knownSettings = new WeakMap<object, object>();

/** Anything with an id and params: a stage, an evaluator or a validator. Subclass it through `declareStage`. */
export abstract class Component implements Persistent {
  static readonly declaration: Declaration;

  readonly uid: string;
  private chosen = new Map<string, unknown>();
  /** Defaults as a saved stage recorded them, which win over this version's. */
  private savedDefaults: ReadonlyMap<string, unknown> = new Map();
  private ownParams = new Map<string, Param>();

  constructor(values: Readonly<Record<string, unknown>> = {}) {
    const { uid = `${this.declaration.type}_${randomBytes(6).toString("hex")}`, ...params } = values;
    this.uid = checkedUid(uid);
    offerSparkIo(new.target);
    for (const [name, value] of Object.entries(params)) if (value !== undefined) this.set(this.getParam(name), value);
  }

  /** Loads what `save` or Spark wrote to a folder or to `s3://bucket/prefix`. */
  static async load<C extends { prototype: Component; name: string }>(this: C, uri: string): Promise<C["prototype"]> {
    const loaded = await loadComponent(uri);
    // biome-ignore lint/complexity/noThisInStatic: the subclass that was called is the type that the caller expects
    const expected = this as unknown as typeof Component;
    if (loaded instanceof expected) return loaded;
    const wanted = expected.declaration?.type ?? expected.name;
    const found = loaded.declaration.type;
    throw new InputError(`${uri} holds a ${found}, not a ${wanted}. Use ${found}.load instead.`);
  }

  get declaration(): Declaration {
    return (this.constructor as typeof Component).declaration;
  }

  /** Every param, by name. */
  get params(): Param[] {
    return Object.keys(this.declaration.params)
      .sort()
      .map((name) => this.getParam(name));
  }

  /** The value of every param, chosen or default. */
  get settings(): object {
    const known = knownSettings.get(this.chosen);
    if (known) return known;
    const names = Object.keys(this.declaration.params);
    const settings = Object.fromEntries(names.map((name) => [name, this.valueNamed(name)]));
    knownSettings.set(this.chosen, settings);
    return settings;
  }

  /** The components that this one holds in its params, such as a Pipeline's stages. */
  get children(): Component[] {
    return [...this.chosen.values()].flat().filter((value) => value instanceof Component);
  }

  hasParam(name: string): boolean {
    return Object.hasOwn(this.declaration.params, name);
  }

  getParam(name: string): Param {
    const { params } = this.declaration;
    if (!this.hasParam(name)) {
      throw new InputError(
        `${this} has no param ${quote(name)}. ${alternatives(name, Object.keys(params).sort(), "params")}`,
      );
    }
    const param = this.ownParams.get(name) ?? new Param(this.uid, name, params[name]);
    this.ownParams.set(name, param);
    return param;
  }

  /** Like the calls below, it takes a Param or its name. */
  set<T>(param: Param<T> | string, value: NoInfer<T>): this {
    const name = this.nameOfOwn(param);
    const checked = this.getParam(name).check(value);
    if ([checked].flat().some((inner) => inner instanceof Component && flatten(inner).includes(this))) {
      throw new InputError(`${this} cannot hold itself. Make a second instance for ${name}.`);
    }
    this.chosen.set(name, checked);
    knownSettings.delete(this.chosen);
    return this;
  }

  clear(param: Param | string): this {
    this.chosen.delete(this.nameOfOwn(param));
    knownSettings.delete(this.chosen);
    return this;
  }

  isSet(param: Param | string): boolean {
    return this.chosen.has(this.nameOfOwn(param));
  }

  isDefined(param: Param | string): boolean {
    return this.isSet(param) || this.getDefault(param) !== undefined;
  }

  /** The chosen value, not the default. */
  get<T>(param: Param<T> | string): T | undefined {
    return this.chosen.get(this.nameOfOwn(param)) as T | undefined;
  }

  getDefault<T>(param: Param<T> | string): T | undefined {
    const name = this.nameOfOwn(param);
    return (this.savedDefaults.get(name) ?? this.declaration.params[name].defaultFor?.(this.uid)) as T | undefined;
  }

  getOrDefault<T>(param: Param<T> | string): T {
    const value = this.get(param) ?? this.getDefault(param);
    if (value === undefined) throw new InputError(`${param} is not set and has no default. Set it first.`);
    return value;
  }

  explainParam(given: Param | string): string {
    const param = this.getParam(this.nameOfOwn(given));
    const known = Object.entries({ default: this.getDefault(param), current: this.get(param) })
      .filter(([, value]) => value !== undefined)
      .map(([role, value]) => `${role}: ${value}`);
    return `${param.name}: ${param.doc}${param.spec.noEffect ? " No effect here." : ""} (${known.join(", ") || "undefined"})`;
  }

  explainParams(): string {
    return this.params.map((param) => this.explainParam(param)).join("\n");
  }

  /** Defaults, overridden by chosen values, overridden by `extra`. */
  extractParamMap(extra = new ParamMap()): ParamMap {
    const defined = this.params.filter((param) => this.isDefined(param));
    return new ParamMap(...defined.map((param) => param.w(this.getOrDefault(param)))).combine(extra);
  }

  /** A copy with the same uid. `extra` applies to it and to the components inside it, which are copied too. */
  copy(extra = new ParamMap()): this {
    if (!(extra instanceof ParamMap)) {
      throw new InputError(`${quote(extra)} is not a ParamMap. Make one with new ParamMap(stage.param.w(value)).`);
    }
    const copy: this = Object.assign(Object.create(Object.getPrototypeOf(this)), this);
    copy.chosen = new Map(this.chosen);
    for (const { param, value } of extra) {
      if (param.parent === this.uid && this.hasParam(param.name)) copy.set(this.getParam(param.name), value);
    }
    const copyOf = (value: unknown) => (value instanceof Component ? value.copy(extra) : value);
    for (const [name, value] of copy.chosen) {
      const { kind } = this.declaration.params[name];
      if (kind === "stage") copy.chosen.set(name, copyOf(value));
      if (kind === "stages") copy.chosen.set(name, (value as unknown[]).map(copyOf));
    }
    return copy;
  }

  /** Saves in Spark's layout, to a folder or to `s3://bucket/prefix`. */
  save(uri: string, options?: SaveOptions): Promise<void> {
    return saveComponent(this, uri, options);
  }

  /** What to save besides the params. Its mirror is a static `read(saved)`. */
  write(): SavedForm {
    return {};
  }

  /** @internal Takes on another's uid and those of its params that this one has. Fitting and loading end with it. */
  adopt(uid: string, chosen: Iterable<[string, unknown]>, defaults: Iterable<[string, unknown]> = []): this {
    (this as { uid: string }).uid = checkedUid(uid);
    this.ownParams = new Map();
    const own = (values: Iterable<[string, unknown]>) =>
      [...values]
        .filter(([name]) => this.hasParam(name))
        .map(([name, value]) => [name, this.getParam(name).check(value)] as const);
    this.chosen = new Map([...own(chosen), ...this.chosen]);
    this.savedDefaults = new Map(own(defaults));
    return this;
  }

  /** @internal The chosen values and the defaults, by name, as `adopt` takes them. */
  paramValues(): { chosen: [string, unknown][]; defaults: [string, unknown][] } {
    const defaults = this.params.map((param): [string, unknown] => [param.name, this.getDefault(param)]);
    return { chosen: [...this.chosen], defaults: defaults.filter(([, value]) => value !== undefined) };
  }

  /** @internal The chosen values, and those defaults of a loaded stage that are not this version's. */
  departuresFromDefaults(): [string, unknown][] {
    const differs = ([name, value]: [string, unknown]) =>
      canonicalJson(value) !== canonicalJson(this.declaration.params[name].defaultFor?.(this.uid));
    return [...new Map([...[...this.savedDefaults].filter(differs), ...this.chosen])];
  }

  toString(): string {
    const { type } = this.declaration;
    return this.uid.startsWith(`${type}_`) ? this.uid : `${type} ${quote(this.uid)}`;
  }

  protected checkRequiredParams(): void {
    for (const [name, spec] of Object.entries(this.declaration.params)) {
      if (spec.presence === "required" && !this.chosen.has(name)) {
        throw new InputError(`${name} is not set. Set it to ${spec.expects}.`);
      }
    }
  }

  /** Names this component in an error, unless it only holds others, which name themselves. */
  protected attributeError(error: unknown): unknown {
    return this.declaration.container ? error : placed(error, String(this));
  }

  private valueNamed(name: string): unknown {
    return (
      this.chosen.get(name) ?? this.savedDefaults.get(name) ?? this.declaration.params[name].defaultFor?.(this.uid)
    );
  }

  private nameOfOwn(param: Param | string): string {
    if (typeof param === "string") return this.getParam(param).name;
    if (param?.parent === this.uid && this.hasParam(param.name)) return param.name;
    throw new InputError(`${param} does not belong to ${this}. Use that instance's own param.`);
  }
}

function checkedUid(uid: unknown): string {
  if (typeof uid === "string" && UID.test(uid)) return uid;
  throw new InputError(
    `${quote(uid)} cannot be a stage's id. Use up to 100 letters, digits, spaces, "_", "-" and ".".`,
  );
}

/** The component and everything inside it, outermost first. */
export const flatten = (component: Component): Component[] => [component, ...component.children.flatMap(flatten)];
