// Shorthands for the examples of stages that read some columns and add others.
import { awkwardData } from "./awkward-data.ts";

/** The spec of a stage from one column to `out`, or from several to `out0`, `out1` and so on. */
export const spec = (type, input, params = {}) => ({
  type,
  params: Array.isArray(input)
    ? { inputCols: input, outputCols: input.map((_, at) => `out${at}`), ...params }
    : { inputCol: input, outputCol: "out", ...params },
});

export const assembler = (inputCols, params = {}) => ({
  type: "VectorAssembler",
  params: { inputCols, outputCol: "assembled", ...params },
});

export const example = (name, stage, ...before) => ({ name, stage, before });

const data = awkwardData();

export const awkward = (name, stage, ...before) => ({ ...example(name, stage, ...before), data });
