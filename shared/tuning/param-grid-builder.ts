import { InputError } from "../base/errors.ts";
import { isRecord } from "../base/json.ts";
import { quote } from "../base/wording.ts";
import { Param, type ParamPair } from "../params/param.ts";
import { ParamMap } from "../params/param-map.ts";
import { type Domain, type Grid, gridPoint, gridSize, type Range } from "./search/space.ts";

const MAX_GRID = 1_000_000;

type FixedValues = ParamMap | ParamPair | readonly [Param, unknown] | ReadonlyMap<Param, unknown>;

function pairsIn(fixed: unknown): ParamPair[] {
  if (fixed instanceof ParamMap || fixed instanceof Map) return [...fixed].flatMap(pairsIn);
  const [param, value] = Array.isArray(fixed) ? fixed : isRecord(fixed) ? [fixed.param, fixed.value] : [];
  if (param instanceof Param) return [{ param, value }];
  throw new InputError(`baseOn takes Params with their values, such as [lr.maxIter, 10], not ${quote(fixed)}.`);
}

/** Builds every combination of values. The param added first changes slowest. */
export class ParamGridBuilder {
  private readonly dimensions = new Map<string, { param: Param; domain: Domain }>();

  /** A boolean param with no values takes true and false. */
  addGrid(param: Param<boolean>): this;
  addGrid<T>(param: Param<T>, values: readonly NoInfer<T>[]): this;
  addGrid(param: Param, values: readonly unknown[] = [true, false]): this {
    if (!(param instanceof Param)) {
      throw new InputError(`addGrid takes a stage's Param, such as lr.regParam, not ${quote(param)}.`);
    }
    if (values.length === 0) throw new InputError(`the grid has no values for ${param}. Give at least one.`);
    this.dimensions.set(String(param), { param, domain: values.map((value) => param.check(value)) });
    return this;
  }

  /** A range to draw from. End with `buildSpace`, and use a random, halving or tpe search. */
  addRange(param: Param<number>, range: Range): this {
    this.dimensions.set(String(param), { param, domain: range });
    return this;
  }

  /** Values that every candidate has: `param.w(value)`, `[param, value]`, a ParamMap, or a Map from Params. */
  baseOn(...fixed: readonly FixedValues[]): this {
    for (const { param, value } of fixed.flatMap(pairsIn)) this.addGrid(param, [value]);
    return this;
  }

  /** Every combination of the values, for a validator's `estimatorParamMaps`. */
  build(): ParamMap[] {
    const grid = this.buildSpace();
    const size = gridSize(grid);
    if (size > MAX_GRID) {
      const cause = size === Infinity ? "has a range" : `has ${size} combinations`;
      throw new InputError(
        `the grid ${cause}, so it cannot be listed. Pass buildSpace() as paramSpace, with a random or tpe search.`,
      );
    }
    return Array.from({ length: size }, (_, index) => {
      const point = gridPoint(grid, index);
      return new ParamMap(...Array.from(this.dimensions, ([key, { param }]) => ({ param, value: point[key] })));
    });
  }

  /** The grid, for a validator's `paramSpace`. It may hold ranges, and is never listed in full. */
  buildSpace(): Grid {
    return Object.fromEntries(Array.from(this.dimensions, ([key, { domain }]) => [key, domain]));
  }
}
