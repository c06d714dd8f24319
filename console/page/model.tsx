import { useState } from "preact/hooks";
import { type Answer, api } from "./api.ts";
import { formatScore, formatValue } from "./format.ts";
import { useAction, useLoad, useTitle } from "./hooks.ts";
import { Alert, Badge, Card, Columns, Form, Loading, PageHeading, Table } from "./parts.tsx";
import { VERSION_HEADINGS, VersionCells } from "./version-cells.tsx";

type Model = Answer<"getModel">;

/** Text that is not of the column's type is sent as it is, for the server to explain. */
function cellOf(text: string, type: string): unknown {
  if (text.trim() === "") return null;
  if (type === "string") return text;
  try {
    return JSON.parse(text);
  } catch {
    return Number.isFinite(Number(text)) ? Number(text) : text;
  }
}

function TryModel({ model: { name, inputs } }: { model: Model }) {
  const action = useAction();
  const [result, setResult] = useState<Answer<"predict">["predictions"][number]>();
  const predict = async (fields: FormData) => {
    setResult(undefined);
    const row = Object.fromEntries(
      inputs.map((input) => [input.name, cellOf(String(fields.get(input.name)), input.type)]),
    );
    setResult((await api.predict(name, [row])).predictions[0]);
  };
  return (
    <Card title="Try it" hint="A field that is left empty is a missing value.">
      <Form kind="stack" onSubmit={(fields) => action.run(() => predict(fields))}>
        <div class="fields">
          {inputs.map((input) => (
            <label>
              {input.name}
              <input name={input.name} placeholder={input.type} spellcheck={false} />
            </label>
          ))}
        </div>
        <div class="controls">
          <button type="submit" class="primary" aria-busy={action.busy}>
            Predict
          </button>
          <output>
            {result && (
              <b>{result.prediction === null ? "No prediction for this row" : formatValue(result.prediction)}</b>
            )}
            {result?.probability &&
              ` with probabilities ${result.probability.map((share) => formatScore(share, 3)).join(", ")}`}
          </output>
        </div>
      </Form>
      <Alert error={action.error} />
    </Card>
  );
}

export function ModelPage({ name }: { name: string }) {
  useTitle(name);
  const { value: model, error, reload } = useLoad(() => api.model(name), [name]);
  const action = useAction();
  if (!model) return error ? <Alert error={error} /> : <Loading />;
  const { history } = model;
  return (
    <>
      <PageHeading title={name} about={`Named model, at version ${history.length}`} />
      <Alert error={action.error ?? error} />
      <Card title="History">
        <Table label="History">
          <Columns names={[...VERSION_HEADINGS, ">State"]} />
          <tbody>
            {history.toReversed().map(({ version, ...rest }) => (
              <tr>
                <VersionCells version={version} {...rest} />
                <td class="number">
                  {version === history.length ? (
                    <Badge tone="succeeded">current</Badge>
                  ) : (
                    <button type="button" onClick={() => action.run(() => api.restore(name, version).then(reload))}>
                      Roll back to {version}
                    </button>
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </Table>
      </Card>
      <TryModel key={history.length} model={model} />
    </>
  );
}
