// The experiment being edited outlives a reload, and a look at another view.
const KEY = "fanfold.draft";

export const keptDraft = (): string => sessionStorage.getItem(KEY) ?? "";
export const keepDraft = (text: string): void => sessionStorage.setItem(KEY, text);
