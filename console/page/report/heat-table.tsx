import { clip } from "../format.ts";
import { Table } from "../parts.tsx";

export interface HeatCell {
  readonly text: string;
  /** From 0 to 1. */
  readonly heat: number;
  readonly title: string;
  readonly kind?: "winning" | "wrong";
}

interface Side {
  readonly name: string;
  readonly labels: readonly string[];
}

interface HeatTableProps {
  readonly rows: Side;
  readonly columns: Side;
  cell(row: number, column: number): HeatCell | undefined;
}

/** A real table rather than a picture, so that it can be read aloud and copied. */
export function HeatTable({ rows, columns, cell }: HeatTableProps) {
  const heading = (label: string, scope: "row" | "col") => (
    <th scope={scope} title={label}>
      {clip(label, 24)}
    </th>
  );
  return (
    <Table label={`${rows.name} by ${columns.name}`} kind="heat">
      <thead>
        <tr>
          <td />
          <th scope="colgroup" colSpan={columns.labels.length} class="side">
            {columns.name}
          </th>
        </tr>
        <tr>
          <th scope="col" class="side">
            {rows.name}
          </th>
          {columns.labels.map((label) => heading(label, "col"))}
        </tr>
      </thead>
      <tbody>
        {rows.labels.map((label, row) => (
          <tr>
            {heading(label, "row")}
            {columns.labels.map((_, column) => {
              const { text, heat = 0, title, kind } = cell(row, column) ?? {};
              return (
                <td class={text === undefined ? "untried" : kind} style={{ "--heat": heat }} title={title}>
                  {text}
                </td>
              );
            })}
          </tr>
        ))}
      </tbody>
    </Table>
  );
}
