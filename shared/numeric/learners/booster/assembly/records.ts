// The records that the kernel and its caller both read. The build writes their layouts out for the caller.

export const MAX_BINS: u32 = 65536;

export enum Storage {
  /** A u8 for each row. */
  Narrow = 0,
  /** A u16 for each row. */
  Wide = 1,
  /** The rows that are not in `zeroBin`, as u32, and their bins, as u8. */
  Sparse = 2,
}

@unmanaged
export class Feature {
  slot: u32;
  storage: Storage;
  isCategorical: u32;
  /** The last bin holds the missing values and, of a categorical feature, the rare categories. */
  numBins: u32;
  bins: usize;
  sparseRows: usize;
  numSparseRows: u32;
  zeroBin: u32;
  /** Its place in `sharedCells`, in bytes. */
  sharedOffset: u32;
  /** 1 if the prediction may only rise with it, -1 if it may only fall. */
  monotone: i32;
  /** Its place in the histograms of the tree being grown, in bytes. */
  histogramOffset: u32;
}

/** A split of the grown tree. */
@unmanaged
export class Node {
  gain: f32;
  slot: u32;
  /** The last bin that goes left. */
  bin: u32;
  missingLeft: u32;
  /** How many bins go left, if the split is categorical. They follow the record, as ascending u32. */
  numCategories: u32;
  /** A node's number, or the complement of a leaf's. */
  left: i32;
  right: i32;
}

export function featureIn(list: usize, index: u32): Feature {
  return changetype<Feature>(load<usize>(list + index * 4));
}

export function roundUp(count: u32, multiple: u32): u32 {
  return (count + multiple - 1) & ~(multiple - 1);
}
