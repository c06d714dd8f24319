export { Imputer, ImputerModel } from "./imputer.ts";
export { PCA, PCAModel } from "./pca.ts";
export { PolynomialExpansion } from "./polynomial-expansion.ts";
export { VectorAssembler } from "./vector-assembler.ts";
