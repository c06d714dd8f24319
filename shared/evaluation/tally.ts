/** The weight of the rows that have a class as their label, as their prediction, and as both. */
export interface Tally {
  labelled: number;
  predicted: number;
  hits: number;
}

export const emptyTally = (): Tally => ({ labelled: 0, predicted: 0, hits: 0 });

export function tallyClasses(
  labels: Float64Array,
  predictions: Float64Array,
  weights?: Float64Array,
): Map<number, Tally> {
  const tallies = new Map<number, Tally>();
  const tallyOf = (label: number) => tallies.get(label) ?? (tallies.set(label, emptyTally()).get(label) as Tally);
  for (let row = 0; row < labels.length; row++) {
    const weight = weights ? weights[row] : 1;
    const tally = tallyOf(labels[row]);
    tally.labelled += weight;
    tallyOf(predictions[row]).predicted += weight;
    if (labels[row] === predictions[row]) tally.hits += weight;
  }
  return tallies;
}

export const precision = ({ hits, predicted }: Tally): number => (predicted === 0 ? 0 : hits / predicted);

export const recall = ({ hits, labelled }: Tally): number => hits / labelled;

export function fMeasure(tally: Tally, beta = 1): number {
  const [p, r] = [precision(tally), recall(tally)];
  return p + r === 0 ? 0 : ((1 + beta ** 2) * p * r) / (beta ** 2 * p + r);
}
