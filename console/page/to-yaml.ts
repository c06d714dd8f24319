import { Document, isScalar, visit } from "yaml";

/** Lists of plain values go on one line, as people write a grid. */
export function toYaml(experiment: unknown): string {
  const document = new Document(experiment, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
