import { api } from "./api.ts";
import { formatTime } from "./format.ts";
import { useLoad, useTitle } from "./hooks.ts";
import { Alert, Columns, Loading, PageHeading, Table } from "./parts.tsx";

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
            <Columns names={["Name", ">Version", "Run", "Since", "Why"]} />
            <tbody>
              {models.map(({ name, history }) => {
                const { version, runId, at, reason } = history[history.length - 1];
                return (
                  <tr>
                    <th scope="row">
                      <a href={`#/models/${name}`}>{name}</a>
                    </th>
                    <td class="number">{version}</td>
                    <td>
                      <a href={`#/runs/${runId}`}>{runId}</a>
                    </td>
                    <td>{formatTime(at)}</td>
                    <td class="wraps">{reason}</td>
                  </tr>
                );
              })}
            </tbody>
          </Table>
        </div>
      )}
    </>
  );
}
