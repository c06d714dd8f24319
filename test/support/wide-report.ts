/** A real report of a blend, as if the search had chosen among `count` named learners on ten folds. */
export function widened(report, count) {
  const kinds = ["boosted", "network", "extraTrees", "linear", "crossedBoosted"];
  const candidates = Array.from({ length: count }, (_, at) => {
    // Ranks are in another order than places.
    const rank = 1 + ((7 * at) % count);
    const avgMetric = 0.3 + 0.1 * (rank / count) ** 2;
    const foldMetrics = Array.from({ length: 10 }, (_, fold) => avgMetric + (fold - 4.5) / 400);
    const params = { "model.choice": `${kinds[at % kinds.length]}${at}` };
    return { ...report.candidates[0], params, rank, avgMetric, foldMetrics, tiedWithBest: rank > 1 && rank < 6 };
  });
  const seconds = candidates.map((_, at) => at);
  const members = Array.from({ length: 25 }, (_, candidate) => ({ candidate, weight: 0.04 }));
  return {
    ...report,
    candidates,
    bestIndex: 0,
    oneStandardErrorIndex: 0,
    bestParams: candidates[0].params,
    bestMetric: candidates[0].avgMetric,
    importance: [{ param: "model.choice", share: 1 }],
    folds: Array(10).fill(report.folds[0]),
    numFits: 10 * count,
    timing: { fitSeconds: seconds, scoreSeconds: seconds, longestPathSeconds: 42.25 },
    blend: {
      ...report.blend,
      members,
      numModels: 250,
      secondLayer: { weights: members.map(({ weight }) => weight), share: 0.5, penalty: 1, gain: 0.012 },
      byFits: [1, 2, 4, 8, 16, count].map((first) => ({
        fits: 10 * first,
        candidates: first,
        loss: 0.28 + 0.02 / first,
      })),
      byFitsLoss: "logLoss",
    },
  };
}
