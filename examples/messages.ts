import { DataFrame, HashingTF, LogisticRegression, Pipeline, Tokenizer } from "fanfold";

const URGENT = [
  "server down again",
  "payments are down",
  "login page down for all",
  "outage in the east",
  "database outage now",
  "checkout outage help",
  "site down since noon",
  "total outage today",
];
const ROUTINE = [
  "thanks for the update",
  "question about my invoice",
  "new invoice address",
  "thanks again",
  "question on the roadmap",
  "invoice for march",
  "thanks all is well",
  "one more question",
];

/** Made-up support messages; 1 means urgent. */
export const messages = DataFrame.fromRows([
  ...URGENT.map((text) => ({ text, label: 1 })),
  ...ROUTINE.map((text) => ({ text, label: 0 })),
]);

export const newMessages = DataFrame.fromRows([{ text: "search is down" }, { text: "thanks for the invoice" }]);

export function textPipeline() {
  const tokenizer = new Tokenizer({ inputCol: "text", outputCol: "words" });
  const hashingTF = new HashingTF({ inputCol: tokenizer.getOutputCol(), outputCol: "features", numFeatures: 1000 });
  const lr = new LogisticRegression({ maxIter: 10, regParam: 0.001 });
  return { pipeline: new Pipeline({ stages: [tokenizer, hashingTF, lr] }), hashingTF, lr };
}
