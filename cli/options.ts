/** Which runs a command speaks of. */
export interface PlaceOptions {
  readonly store?: string;
  readonly stack?: string;
}

export interface CommandOptions extends PlaceOptions {
  readonly json?: boolean;
  readonly workers?: number;
  readonly stages?: string;
  /** `key=value` options for reading data. */
  readonly read?: readonly string[];
}
