// What tree models offer, whether they classify or regress. Each function here extends a declared model class.

import { singleRow, vectorsOfSize } from "../../frame/checked.ts";
import { type Column, denseColumn, numberColumn } from "../../frame/column.ts";
import type { DataFrame } from "../../frame/data-frame.ts";
import type { Schema } from "../../frame/schema.ts";
import { DenseVector, type SparseVector, type Vector } from "../../frame/vector.ts";
import { Ensemble } from "../../numeric/spark/trees/ensemble.ts";
import { depthOf } from "../../numeric/spark/trees/tree.ts";
import type { SavedForm } from "../../persistence/saved-form.ts";
import type { Component } from "../../pipeline/component.ts";
import type { RowColumns, RowStep } from "../../pipeline/row-step.ts";
import { ClassificationModel } from "../classification/classifier.ts";
import type { Extended, ModelClass } from "../extended-model.ts";
import type { RegressionModel } from "../regression/regressor.ts";
import { ensembleText, heading, treeText } from "./debug-string.ts";
import { ensembleTables, treeTables } from "./saved-trees.ts";

interface TreeModel {
  /** @internal */
  readonly ensemble: Ensemble;
  readonly numFeatures: number;
  /** Each feature's share of what the splits gained. The shares sum to 1, unless there is no split. */
  readonly featureImportances: SparseVector;
  /** Every split and leaf, as Spark prints them. */
  toDebugString(): string;
}

export interface SingleTreeModel extends TreeModel {
  readonly depth: number;
  readonly numNodes: number;
  /** The leaf that the row reaches, counted from the left. */
  predictLeaf(features: Vector): number;
}

export interface TreeEnsembleModel<Member> extends TreeModel {
  readonly trees: Member[];
  readonly treeWeights: number[];
  readonly totalNumNodes: number;
  /** The leaf that the row reaches in each tree, counted from the left. */
  predictLeaf(features: Vector): DenseVector;
}

function holdingTrees(base: ModelClass, leafType: "double" | "vector") {
  // Only what both kinds of model have is used, so either may stand for the two.
  abstract class HoldsTrees extends (base as unknown as typeof RegressionModel) {
    readonly numFeatures: number;

    constructor(readonly ensemble: Ensemble) {
      super();
      this.numFeatures = ensemble.numFeatures;
    }

    protected get sizes(): { numClasses?: number; numFeatures: number } {
      const { numFeatures } = this;
      return this instanceof ClassificationModel ? { numClasses: this.numClasses, numFeatures } : { numFeatures };
    }

    protected leavesOfRow(features: Vector): number[] {
      return this.ensemble.leaves(singleRow(features, this.numFeatures)).map(([leaf]) => leaf);
    }

    protected override outputSchema(input: Schema): Schema {
      return super.outputSchema(input).add(this.columns.leafCol, leafType);
    }

    protected override compute(data: DataFrame): DataFrame {
      const { leafCol } = this.columns;
      return leafCol ? super.compute(data).withColumn(leafCol, this.leafColumn(data)) : super.compute(data);
    }

    override rowStep(columns: RowColumns): RowStep | undefined {
      return this.columns.leafCol ? undefined : super.rowStep(columns);
    }

    private get columns() {
      return this.settings as { featuresCol: string; leafCol: string };
    }

    private leafColumn(data: DataFrame): Column {
      const leaves = this.ensemble.leaves(vectorsOfSize(data, this.columns.featuresCol, this.numFeatures));
      const slots = this.ensemble.trees.map(({ rights }) => ({ categories: (rights.length + 1) / 2 }));
      return leafType === "double" ? numberColumn(leaves[0], slots[0]) : denseColumn(data.numRows, leaves, { slots });
    }
  }
  return HoldsTrees;
}

export function withOneTree<Base extends ModelClass>(base: Base): Extended<Base, Ensemble, SingleTreeModel> {
  abstract class OneTree extends holdingTrees(base, "double") implements SingleTreeModel {
    get depth(): number {
      return depthOf(this.ensemble.trees[0]);
    }

    get numNodes(): number {
      return this.ensemble.numNodes;
    }

    get featureImportances(): SparseVector {
      return this.ensemble.importances(false);
    }

    predictLeaf(features: Vector): number {
      return this.leavesOfRow(features)[0];
    }

    toDebugString(): string {
      const { depth, numNodes } = this;
      return heading(this, { depth, numNodes, ...this.sizes }) + treeText(this.ensemble.trees[0], 2);
    }

    override write(): SavedForm {
      return { metadata: this.sizes, tables: treeTables(this.ensemble) };
    }
  }
  return OneTree as unknown as Extended<Base, Ensemble, SingleTreeModel>;
}

export function withManyTrees<Base extends ModelClass, Member extends Component>(
  kind: "forest" | "boosted",
  memberClass: new (tree: Ensemble) => Member,
  base: Base,
): Extended<Base, Ensemble, TreeEnsembleModel<Member>> {
  abstract class ManyTrees extends holdingTrees(base, "vector") implements TreeEnsembleModel<Member> {
    get trees(): Member[] {
      const output = this.ensemble.output === "prediction" ? "prediction" : "classWeights";
      const { chosen } = this.paramValues();
      return this.ensemble.trees.map((tree, index) =>
        new memberClass(Ensemble.ofEqualTrees([tree], this.numFeatures, output)).adopt(`tree_${index}`, chosen),
      );
    }

    get treeWeights(): number[] {
      return [...this.ensemble.weights];
    }

    get totalNumNodes(): number {
      return this.ensemble.numNodes;
    }

    get featureImportances(): SparseVector {
      return this.ensemble.importances(kind === "forest");
    }

    predictLeaf(features: Vector): DenseVector {
      return new DenseVector(Float64Array.from(this.leavesOfRow(features)));
    }

    toDebugString(): string {
      return heading(this, { numTrees: this.ensemble.trees.length, ...this.sizes }) + ensembleText(this.ensemble);
    }

    override write(): SavedForm {
      const metadata = { ...this.sizes, numTrees: this.ensemble.trees.length };
      return { metadata, tables: ensembleTables(this.ensemble, this.trees) };
    }
  }
  return ManyTrees as unknown as Extended<Base, Ensemble, TreeEnsembleModel<Member>>;
}
