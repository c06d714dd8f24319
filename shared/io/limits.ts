/** The most that a data source may hold. Past any of these, reading stops with an InputError. */
export const DATA_LIMITS = {
  /** The bytes of one line, or of one record that spans lines. */
  recordBytes: 16 * 2 ** 20,
  columns: 20_000,
  /** The size of a vector, and so libsvm's largest index. */
  numFeatures: 2 ** 26,
  /** Levels of lists and objects inside a JSON value. */
  nesting: 64,
  files: 100_000,
  /** A compressed file may grow to this size whatever it began as, and further only within `expansion`. */
  decompressedBytes: 256 * 2 ** 20,
  expansion: 200,
  /** The values in the wanted columns of one Parquet row group. */
  rowGroupValues: 2 ** 28,
  /** The bytes of a workbook's table of texts, which is held in memory. */
  sharedTextBytes: 128 * 2 ** 20,
} as const;

export const mebibytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20).toLocaleString("en-US")} MiB`;
