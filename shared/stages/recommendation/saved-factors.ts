import { Factors } from "../../numeric/spark/als/factors.ts";
import { type SavedStage, type Table, table } from "../../persistence/saved-form.ts";

const SAVED = { id: "integer", features: { array: "float" } } as const;

export function factorsTable({ ids, rank, values }: Factors): Table {
  const rowOf = (id: number, at: number) => ({ id, features: Array.from(values.subarray(at * rank, (at + 1) * rank)) });
  return table(SAVED, Array.from(ids, rowOf));
}

export async function readFactors(saved: SavedStage, folder: string, rank: number): Promise<Factors> {
  const rows = (await saved.rows(folder, SAVED)).sort((a, b) => a.id - b.id);
  if (rows.some(({ features }) => features.length !== rank)) throw new RangeError(`${folder} are not of rank ${rank}`);
  const values = new Float32Array(rows.length * rank);
  for (const [place, { features }] of rows.entries()) values.set(features, place * rank);
  const ids = Int32Array.from(rows, ({ id }) => id);
  return new Factors(ids, rank, values);
}
