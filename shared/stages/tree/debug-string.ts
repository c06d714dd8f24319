import type { Ensemble } from "../../numeric/spark/trees/ensemble.ts";
import type { Tree } from "../../numeric/spark/trees/tree.ts";
import type { Component } from "../../pipeline/component.ts";
import { doubleText } from "../feature/categorical/as-text.ts";

export function treeText(tree: Tree, indent: number, node = 0): string {
  const margin = " ".repeat(indent);
  if (tree.rights[node] < 0) return `${margin}Predict: ${doubleText(tree.predictions[node])}\n`;
  const categories = tree.categorySplits.get(node)?.left.map(doubleText);
  const operand = categories ? `{${categories.join(",")}}` : doubleText(tree.thresholds[node]);
  const branch = (word: string, relation: string, child: number) =>
    `${margin}${word} (feature ${tree.features[node]} ${relation} ${operand})\n${treeText(tree, indent + 1, child)}`;
  return (
    branch("If", categories ? "in" : "<=", node + 1) + branch("Else", categories ? "not in" : ">", tree.rights[node])
  );
}

export const ensembleText = ({ trees, weights }: Ensemble): string =>
  trees.map((tree, index) => `  Tree ${index} (weight ${doubleText(weights[index])}):\n${treeText(tree, 4)}`).join("");

export function heading({ declaration, uid }: Component, facts: Readonly<Record<string, number>>): string {
  const pairs = Object.entries({ uid, ...facts }).map(([name, value]) => `${name}=${value}`);
  return `${declaration.type}: ${pairs.join(", ")}\n`;
}
