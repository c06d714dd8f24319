import { Growable } from "../../frame/builders.ts";
import { rowsWhere } from "../../frame/take.ts";
import { Ensemble } from "../../numeric/spark/trees/ensemble.ts";
import { REGRESSION_STATS } from "../../numeric/spark/trees/tree.ts";
import type { LeafOutput } from "../../numeric/spark/trees/tree-walker.ts";
import { SPARK_VERSION } from "../../persistence/manifest.ts";
import { type PackedTable, type SavedForm, type SavedStage, table } from "../../persistence/saved-form.ts";
import type { Component } from "../../pipeline/component.ts";
import { damaged, NODE, nodeTable, treeFromNodes } from "./saved-nodes.ts";

const ENSEMBLE_NODE = { treeID: "integer", nodeData: { struct: NODE } } as const;
const MEMBER = { treeID: "integer", metadata: "string", weights: "double" } as const;

export const treeTables = ({ trees }: Ensemble): SavedForm["tables"] => ({ data: nodeTable(NODE, trees) });

/** `members` are the trees as models. */
export function ensembleTables({ trees, weights }: Ensemble, members: readonly Component[]): SavedForm["tables"] {
  const rows = members.map(({ declaration, uid }, treeID) => {
    const metadata = { class: declaration.spark, timestamp: 0, sparkVersion: SPARK_VERSION, uid };
    return {
      treeID,
      metadata: JSON.stringify({ ...metadata, paramMap: {}, defaultParamMap: {} }),
      weights: weights[treeID],
    };
  });
  return { data: nodeTable(ENSEMBLE_NODE, trees), treesMetadata: table(MEMBER, rows) };
}

/** `rowsByTree` has the rows of `nodes` that belong to each tree. */
function assemble(
  saved: SavedStage,
  nodes: PackedTable,
  rowsByTree: readonly Int32Array[],
  weights: number[],
  output: LeafOutput,
): Ensemble {
  const count = (name: string) => saved.value(saved.metadata[name], "integer", name);
  const [numFeatures, width] = [count("numFeatures"), output === "prediction" ? REGRESSION_STATS : count("numClasses")];
  if (rowsByTree.length === 0 || width < 1) throw damaged("there are no trees, or no classes");
  const trees = rowsByTree.map((rows) => treeFromNodes(nodes, rows, numFeatures, width));
  return new Ensemble(trees, weights, numFeatures, output);
}

export async function readTree(saved: SavedStage, output: LeafOutput): Promise<Ensemble> {
  const nodes = await saved.packed("data", NODE);
  return assemble(saved, nodes, [rowsWhere(nodes.numRows, () => true)], [1], output);
}

/** Spark 4 names the columns of `treesMetadata` by their places. */
async function readMembers(saved: SavedStage): Promise<{ treeID: number; weights: number }[]> {
  const [id, weight] = [{ nullable: "integer" }, { nullable: "double" }] as const;
  const rows = await saved.rows("treesMetadata", { treeID: id, weights: weight, _1: id, _3: weight });
  return rows.map((row) => ({
    treeID: saved.value(row.treeID ?? row._1, "integer", "treesMetadata.treeID"),
    weights: saved.value(row.weights ?? row._3, "double", "treesMetadata.weights"),
  }));
}

export async function readEnsemble(saved: SavedStage, output: LeafOutput): Promise<Ensemble> {
  const members = (await readMembers(saved)).sort((a, b) => a.treeID - b.treeID);
  const nodes = await saved.packed("data", ENSEMBLE_NODE);
  const treeIds = nodes.fields.treeID as Int32Array;
  const rowsByTree = members.map(() => new Growable(Int32Array));
  for (let row = 0; row < treeIds.length; row++) {
    const treeID = treeIds[row];
    if (members[treeID]?.treeID !== treeID) throw damaged(`tree ${treeID} is missing from treesMetadata`);
    rowsByTree[treeID].push(row);
  }
  const weights = members.map((member) => member.weights);
  return assemble(
    saved,
    nodes,
    rowsByTree.map((rows) => rows.finish()),
    weights,
    output,
  );
}
