import { awkward, example, spec } from "../../support/feature-examples.ts";

const bothLayouts = (name, type, params = {}) =>
  ["dense", "sparse"].map((layout) => awkward(`${name}-${layout}`, spec(type, layout, params)));

export default [
  ...bothLayouts("standard", "StandardScaler"),
  ...bothLayouts("standard-centred", "StandardScaler", { withMean: true }),
  example("standard-centred-only", spec("StandardScaler", "features", { withMean: true, withStd: false })),
  awkward("standard-nan", spec("StandardScaler", "spotted")),

  ...bothLayouts("min-max", "MinMaxScaler"),
  awkward("min-max-nan", spec("MinMaxScaler", "spotted", { min: -3, max: 5 })),
  ...bothLayouts("max-abs", "MaxAbsScaler"),
  awkward("max-abs-nan", spec("MaxAbsScaler", "spotted")),

  ...bothLayouts("robust", "RobustScaler"),
  example("robust-centred", spec("RobustScaler", "counts", { withCentering: true, lower: 0.3, upper: 0.8 })),
  example("robust-rough", spec("RobustScaler", "features", { lower: 0.6, upper: 0.9, relativeError: 0.05 })),
  awkward("robust-nan", spec("RobustScaler", "spotted", { withCentering: true, withScaling: false })),

  ...bothLayouts("normalizer", "Normalizer"),
  ...[1, 2.5, "Infinity"].map((p) => example(`normalizer-${p}`, spec("Normalizer", "features", { p }))),
];
