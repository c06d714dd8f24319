import { api } from "./api.ts";
import { useLoad, useTitle } from "./hooks.ts";
import { Alert, Columns, Loading, PageHeading, Table } from "./parts.tsx";
import { VERSION_HEADINGS, VersionCells } from "./version-cells.tsx";

const NoModels = () => (
  <div class="card empty">
    <h2>No named models yet</h2>
    <p>
      Promote a finished run from its report, or add <code>promote</code> to an experiment.
    </p>
  </div>
);

export function ModelsPage() {
  useTitle("Models");
  const { value: { models } = {}, error } = useLoad(api.listModels, []);
  return (
    <>
      <PageHeading title="Models" />
      <Alert error={error} />
      {!models && !error && <Loading />}
      {models?.length === 0 && <NoModels />}
      {models && models.length > 0 && (
        <div class="card">
          <Table label="Models">
            <Columns names={["Name", ...VERSION_HEADINGS]} />
            <tbody>
              {models.map(({ name, history }) => (
                <tr>
                  <th scope="row">
                    <a href={`#/models/${name}`}>{name}</a>
                  </th>
                  <VersionCells {...history[history.length - 1]} />
                </tr>
              ))}
            </tbody>
          </Table>
        </div>
      )}
    </>
  );
}
