// Lets the compiler refuse a misspelt stage or param in an experiment that is written in place. It all follows from
// the stages' classes. Where a name is only known to be a string, the check is left to the run.
import type { Component } from "../pipeline/component.ts";
import type { ExperimentInput } from "../run/experiment/schema.ts";
import type * as builtIn from "../stages/index.ts";
import type { CrossValidator, TrainValidationSplit } from "./validators/index.ts";

type Classes = typeof builtIn;

/** The `type` of each built-in stage and evaluator. */
export type StageType = {
  [Name in keyof Classes]: Classes[Name] extends { readonly prototype: Component } ? Name : never;
}[keyof Classes];

/** A stage's params by name, with the comments that editors show. */
type ParamsOf<C extends Component> = C["settings"];
type ParamsOfType<Type extends StageType> = ParamsOf<Classes[Type]["prototype"]>;

type Member<T, Key> = T extends unknown ? (Key extends keyof T ? T[Key] : undefined) : never;

/** Values are checked by the run, as JSON spells many in more than one way. `Custom` admits stages of the user's own. */
type CheckedParams<Given, Declared, Custom> = string extends keyof NonNullable<Given>
  ? Given
  : {
      readonly [Name in keyof Declared]?: NonNullable<Declared[Name]> extends Component
        ? CheckedStage<Member<Given, Name>, Custom>
        : NonNullable<Declared[Name]> extends readonly Component[]
          ? CheckedStages<Member<Given, Name>, Custom>
          : unknown;
    };

interface Spec<Type, Params> {
  /** The name by which the grid refers to it. */
  readonly id?: string;
  /** The class, as `fanfold stages` lists it. */
  readonly type: Type;
  readonly params?: Params;
}

type AnyParams = Readonly<Record<string, unknown>>;

type CheckedStage<Given, Custom> = Given extends { readonly type: infer Type extends string }
  ? Type extends StageType
    ? Spec<Type, CheckedParams<Member<Given, "params">, ParamsOfType<Type>, Custom>>
    : Spec<string extends Type ? string : Custom extends true ? Type : StageType, AnyParams>
  : Given;

type CheckedStages<Given, Custom> = Given extends readonly (infer Each)[]
  ? readonly CheckedStage<Each, Custom>[]
  : Given;

/** The stage, and those in its params. */
type WithInner<Stage> = Stage extends readonly (infer Each)[]
  ? WithInner<Each>
  : Stage extends { readonly type: string }
    ? Stage | (Stage extends { readonly params: infer Params } ? WithInner<Params[keyof Params]> : never)
    : never;

type IdOf<Stage> = Stage extends { readonly id: infer Id extends string; readonly type: infer Type }
  ? string extends Id
    ? never
    : [Type] extends [StageType]
      ? Id
      : never
  : never;

type GridKeyOf<Stage> = Stage extends { readonly type: infer Type extends StageType }
  ? `${IdOf<Stage>}.${keyof ParamsOfType<Type> & string}`
  : never;

type Domain = Extract<NonNullable<ExperimentInput["grid"]>, readonly unknown[]>[number][string];
type ReadonlyDomain = readonly unknown[] | Domain | { readonly type: "choice"; readonly values: readonly unknown[] };

/** A key that starts with a known stage's id must go on with one of its params. */
type CheckedGrid<Given, Stage> = Given extends readonly unknown[]
  ? { readonly [At in keyof Given]: CheckedGrid<Given[At], Stage> }
  : { readonly [Key in GridKeyOf<Stage> | Exclude<keyof Given, `${IdOf<Stage>}.${string}`>]?: ReadonlyDomain };

type CheckedValidation<Given, Custom> = Given extends { readonly type: infer Type }
  ? {
      readonly type: NonNullable<ExperimentInput["validation"]>["type"];
      readonly params?: CheckedParams<
        Member<Given, "params">,
        ParamsOf<Type extends "TrainValidationSplit" ? TrainValidationSplit : CrossValidator>,
        Custom
      >;
    }
  : ExperimentInput["validation"];

type Checked = "pipeline" | "grid" | "evaluator" | "validation" | "metrics";

/** What the experiment `Given` would be with every name spelt rightly, which the compiler then holds it to. */
type CheckedExperiment<Given, Custom> = Omit<ExperimentInput, Checked> & {
  /** The stages, in order. */
  readonly pipeline: CheckedStages<NonNullable<Member<Given, "pipeline">>, Custom>;
  /** The values to try, by "id.param"; or a list of such grids. */
  readonly grid?: CheckedGrid<NonNullable<Member<Given, "grid">>, WithInner<Member<Given, "pipeline">>>;
  /** The score that selects the winner. */
  readonly evaluator: CheckedStage<NonNullable<Member<Given, "evaluator">>, Custom>;
  /** How rows are split. */
  readonly validation?: CheckedValidation<Member<Given, "validation">, Custom>;
  /** Further scores from the same fits: metric names, or evaluators. */
  readonly metrics?: CheckedStages<Member<Given, "metrics">, Custom>;
};

/** `Elsewhere` is a string if a file of stages or a stack is named, which may bring types that the compiler does not know. */
export type ExperimentArgument<Given, Elsewhere> = unknown extends Given
  ? ExperimentInput | string
  : Given extends string
    ? Given
    : CheckedExperiment<Given, [Elsewhere] extends [undefined] ? false : true>;
