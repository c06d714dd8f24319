/** Has the browser save what is at `url`. */
export function saveFile({ url, fileName }: { url: string; fileName: string }): void {
  Object.assign(document.createElement("a"), { href: url, download: fileName }).click();
}

export function saveText(text: string, fileName: string): void {
  const url = URL.createObjectURL(new Blob([text]));
  saveFile({ url, fileName });
  URL.revokeObjectURL(url);
}
