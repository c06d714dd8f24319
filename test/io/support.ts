import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import { readData } from "../../shared/io/read-data.ts";
import { lastingFolder } from "../support/scratch.ts";

/** A new folder with these files. */
export function folderOf(files) {
  const folder = lastingFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const fileOf = (content, name = "data.csv") => join(folderOf({ [name]: content }), name);

export const typesOf = ({ fields }) => Object.fromEntries(fields.map(({ name, type }) => [name, type]));

export async function readPath(path, options = {}) {
  const notes = [];
  const frame = await readData(path, { ...options, onNote: (note) => notes.push(note) });
  return { frame, rows: frame.collect(), types: typesOf(frame.schema), notes: notes.join("\n") };
}

export const read = (content, options, name) => readPath(fileOf(content, name), options);

/** A CSV file in which column `x` has these cells. */
export const columnCsv = (cells, delimiter = ",") =>
  [`x${delimiter}n`, ...cells.map((cell, row) => `"${cell}"${delimiter}${row}`)].join("\n");

export async function readColumn(cells, options, delimiter) {
  const { rows, types, notes } = await read(columnCsv(cells, delimiter), options);
  return { type: types.x, values: rows.map((row) => row.x), notes };
}

/** A cell is a value, or `{ xml }` from its attributes on. Style 1 is a built-in date, 2 a custom one, and 3 no date. */
export function workbookOf(sheets, { date1904 = false, texts = [] } = {}) {
  const cell = (value, reference) => {
    if (value === null) return "";
    if (typeof value === "number") return `<c r="${reference}"><v>${value}</v></c>`;
    if (typeof value === "boolean") return `<c r="${reference}" t="b"><v>${+value}</v></c>`;
    return `<c r="${reference}" ${value.xml ?? `t="inlineStr"><is><t>${value}</t></is>`}</c>`;
  };
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => cell(value, String.fromCharCode(65 + column) + (at + 1))).join("")}</row>`;
  const names = Object.keys(sheets);
  const link = (id, kind, target) => `<Relationship Id="${id}" Type="relationships/${kind}" Target="${target}"/>`;
  const parts = {
    "[Content_Types].xml": "<Types/>",
    "xl/workbook.xml": `<workbook><workbookPr date1904="${+date1904}"/>${names.map((name, at) => `<sheet name="${name}" r:id="s${at}"/>`).join("")}</workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, at) => link(`s${at}`, "worksheet", `/xl/s${at}.xml`)).join("")}${link("a", "styles", "styles.xml")}${link("b", "sharedStrings", "texts.xml")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd hh:mm"/><numFmt numFmtId="165" formatCode='[Red]0.0 "days"'/><cellXfs>${[0, 14, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    "xl/texts.xml": `<sst>${texts.map((text) => `<si>${text}</si>`).join("")}</sst>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/s${at}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join("")}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)])), {
    mtime: "2020-01-01",
  });
}

export const fixture = (name) => join("test/fixtures/files", name);

export const readFixture = (name, options) => readPath(fixture(name), options);
