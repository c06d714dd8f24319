// Generated tables, the same on every machine, and what is fitted on each.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../shared/base/random.ts";
import { allocateSlots } from "../../shared/frame/column.ts";

export interface Workload {
  readonly title: string;
  readonly rows: number;
  readonly numbers: number;
  /** How many categories each further feature has. */
  readonly categories: readonly number[];
  /** How many classes a booster's label has. Left out for a numeric label. */
  readonly classes?: number;
  /** If set, KMeans is fitted and not a booster. */
  readonly clustering?: { readonly k: number; readonly maxIter: number };
}

const TEST_ROWS = 20_000;

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  small: { title: "10,000 × 20", rows: 10_000, numbers: 20, categories: [], classes: 2 },
  large: { title: "1,000,000 × 20", rows: 1_000_000, numbers: 20, categories: [], classes: 2 },
  classes: { title: "30,000 × 20, 20 classes", rows: 30_000, numbers: 20, categories: [], classes: 20 },
  categories: {
    title: "200,000 × 20, half of them of 10 to 10,000 categories",
    rows: 200_000,
    numbers: 10,
    categories: [10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000],
    classes: 2,
  },
  kmeans: {
    title: "KMeans, 1,000,000 × 20",
    rows: 1_000_000,
    numbers: 20,
    categories: [],
    clustering: { k: 20, maxIter: 20 },
  },
};

/** Normal features, skewed categories, and classes cut from a noisy score with interactions. The label is the last column. */
function generate({ numbers, categories, classes = 2 }: Workload, rows: number, seed: number): Float64Array[] {
  const [random, fixed] = [new Random(seed), new Random(0)];
  const columns = allocateSlots(rows, numbers + categories.length + 1);
  const scores = columns[columns.length - 1];
  for (const [slot, values] of columns.slice(0, numbers).entries()) {
    const [coefficient, before] = [fixed.nextGaussian() / Math.sqrt(numbers), columns[Math.max(slot - 1, 0)]];
    for (let row = 0; row < rows; row++) {
      values[row] = random.nextGaussian();
      scores[row] += coefficient * values[row] * (slot % 3 === 2 ? before[row] : 1);
    }
  }
  for (const [at, count] of categories.entries()) {
    const effects = Array.from({ length: count }, () => fixed.nextGaussian() / Math.sqrt(categories.length));
    const values = columns[numbers + at];
    for (let row = 0; row < rows; row++) {
      values[row] = Math.floor(count * random.nextDouble() ** 2);
      scores[row] += effects[values[row]];
    }
  }
  for (let row = 0; row < rows; row++) {
    scores[row] = Math.floor(classes / (1 + Math.exp(-1.7 * scores[row] - 0.5 * random.nextGaussian())));
  }
  return columns;
}

/** Writes train.f64 and test.f64, each column after the other. */
export function writeTables(workload: Workload, folder: string): void {
  const write = (name: string, rows: number, seed: number) =>
    writeFileSync(join(folder, name), new Uint8Array(generate(workload, rows, seed)[0].buffer));
  write("train.f64", workload.rows, 1);
  write("test.f64", TEST_ROWS, 2);
}
