import { assembler, awkward, example, spec } from "../../support/feature-examples.ts";

export default [
  example("assembler-dense", assembler(["x0", "level", "flag", "features"])),
  example("assembler-sparse", assembler(["level", "counts", "flag", "features", "counts"])),
  awkward("assembler-keep", assembler(["holey", "truth", "whole"], { handleInvalid: "keep" })),
  awkward("assembler-skip", assembler(["holey", "truth", "spotted"], { handleInvalid: "skip" })),

  ...["mean", "median", "mode"].map((strategy) =>
    awkward(`imputer-${strategy}`, spec("Imputer", ["holey", "whole"], { strategy })),
  ),
  awkward("imputer-missing-value", spec("Imputer", "holey", { missingValue: -2 })),
  example("imputer-rough-median", spec("Imputer", "gappy", { strategy: "median", relativeError: 0.1 })),

  example("polynomial-dense", spec("PolynomialExpansion", "features")),
  awkward("polynomial-sparse", spec("PolynomialExpansion", "sparse", { degree: 4 })),

  // A component's sign is arbitrary. The squares in the last two examples compare all the rest with Spark's fit.
  { ...example("pca", spec("PCA", "features", { k: 3 })), fitTolerance: "random" },
  ...["features", "counts"].map((input) =>
    example(
      `pca-${input}-squared`,
      spec("VectorSlicer", "products", { indices: [1, 4, 8] }),
      spec("PCA", input, { k: 3, outputCol: "projected" }),
      spec("PolynomialExpansion", "projected", { outputCol: "products" }),
    ),
  ),
];
