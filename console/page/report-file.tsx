// The script of the file that reportHtml writes.
import { render } from "preact";
import type { Report } from "../../shared/run/records.ts";
import { formatTime } from "./format.ts";
import { PageHeading } from "./parts.tsx";
import { ReportView } from "./report/report.tsx";

const report: Report = JSON.parse(document.getElementById("report")?.textContent ?? "");

render(
  <>
    <PageHeading title={report.name} about={`fanfold run ${report.runId} · ${formatTime(report.createdAt)}`} />
    <ReportView report={report} />
  </>,
  document.body.appendChild(document.createElement("main")),
);
