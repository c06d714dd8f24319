// The types of a function that adds the same members to a classification model and to a regression model.
import type { Component } from "../pipeline/component.ts";
import type { ClassificationModel } from "./classification/classifier.ts";
import type { RegressionModel } from "./regression/regressor.ts";

export type ModelClass = (abstract new () => ClassificationModel | RegressionModel) &
  Pick<typeof Component, "declaration">;

/** `Base` with the `Added` members, and a constructor that takes what was `Fitted`. */
export type Extended<Base extends ModelClass, Fitted, Added> = (abstract new (
  fitted: Fitted,
) => InstanceType<Base> & Added) &
  Pick<typeof Component, "load" | "declaration">;
