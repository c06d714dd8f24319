/** What a draft makes of a column. */
export type Use =
  /** `values` counts the distinct values, up to profile.ts's FEW_VALUES. */
  | { readonly as: "number"; readonly values: number; readonly hasMissing: boolean; readonly hasInfinities?: boolean }
  | { readonly as: "category"; readonly values: number; readonly isId?: boolean; readonly isBoolean?: boolean }
  | { readonly as: "date" }
  /** `words` is the mean number of words in a row. */
  | { readonly as: "text"; readonly words: number; readonly hasMissing: boolean; readonly isList?: boolean }
  /** A `sparse` vector is too wide to be made dense. `values` is how many numbers a row stores. */
  | { readonly as: "vector" | "sparse"; readonly values: number; readonly hasMissing: boolean }
  | { readonly as: "nothing"; readonly because: string };
