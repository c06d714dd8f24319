export { Imputer, ImputerModel } from "./imputer.ts";
export { VectorAssembler } from "./vector-assembler.ts";
