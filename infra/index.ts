export { Fanfold } from "./fanfold.ts";
export type { FanfoldProps, FanfoldSchedule } from "./props.ts";
