// A custom stage that logs each fit, and misbehaves when a file in the working folder tells it to.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { declareStage, Estimator, Model, param } from "fanfold";

const params = { variant: param.integer("Tells candidates apart.", { default: 0 }) };
const order = (name) => fs.existsSync(name) && fs.readFileSync(name, "utf8");
const numFits = () => (order("fits.log") || "").length;

const { writeFileSync } = fs;
fs.writeFileSync = (...args) => {
  if (order("fill-disk") && numFits() >= Number(order("fill-disk")))
    throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
  writeFileSync(...args);
};
syncBuiltinESMExports();

export class SaboteurModel extends declareStage(Model, { type: "SaboteurModel", summary: "", params }) {
  outputSchema = (schema) => schema;
  compute = (data) => data;
}

export class Saboteur extends declareStage(Estimator, { type: "Saboteur", summary: "", params }) {
  outputSchema = (schema) => schema;

  train({ numRows }) {
    fs.appendFileSync("fits.log", "x");
    if (order("die-once-on-rows") === String(numRows) && order("die-after") < numFits()) {
      fs.rmSync("die-once-on-rows");
      process.exit(7);
    }
    if (order("die-at") === String(numFits()) || order("die-on-variant") === String(this.getVariant())) process.exit(7);
    if (order("hoard-on-variant") === String(this.getVariant()))
      for (const hoard = []; ; ) hoard.push(new Array(1e5).fill({}));
    const hangsOnRows = order("hang-on-rows") === String(numRows) && order("hang-after") < numFits();
    while (hangsOnRows || (order("hang-at") && numFits() >= Number(order("hang-at"))))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    return new SaboteurModel();
  }
}
