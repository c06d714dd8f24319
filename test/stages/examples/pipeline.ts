const idf = (inputCol, outputCol) => ({ type: "IDF", params: { inputCol, outputCol } });
const pipeline = (...stages) => ({ type: "Pipeline", params: { stages } });

export default [
  {
    name: "stage-choice",
    stage: {
      type: "StageChoice",
      params: { choice: "second", stages: [idf("features", "out"), { id: "second", ...idf("counts", "out") }] },
    },
  },
  { name: "nested", stage: pipeline(idf("counts", "once"), pipeline(idf("once", "twice"), idf("features", "aside"))) },
  {
    // From ten stages up, the numbers in the saved folders' names are padded.
    name: "eleven-stages",
    stage: pipeline(
      ...Array.from({ length: 11 }, (_, at) => idf(at === 0 ? "features" : `step${at}`, `step${at + 1}`)),
    ),
  },
];
