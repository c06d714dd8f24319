/** The weight of the rows that have a class as their label, as their prediction, and as both. */
export interface Tally {
  labelled: number;
  predicted: number;
  hits: number;
}

export const emptyTally = (): Tally => ({ labelled: 0, predicted: 0, hits: 0 });

export const precision = ({ hits, predicted }: Tally): number => (predicted === 0 ? 0 : hits / predicted);

export const recall = ({ hits, labelled }: Tally): number => hits / labelled;

export function fMeasure(tally: Tally, beta = 1): number {
  const [p, r] = [precision(tally), recall(tally)];
  return p + r === 0 ? 0 : ((1 + beta ** 2) * p * r) / (beta ** 2 * p + r);
}
