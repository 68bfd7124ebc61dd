/** Prints a contestant's result, and ends it: some bindings would never let the process exit. */
function report(value) {
  console.log(JSON.stringify({ value, rssMb: process.resourceUsage().maxRSS / 1024 }));
  process.exit();
}

/** Reports how often a second something happened since `start`. */
const reportRate = (count, start) => report((count * 1000) / (performance.now() - start));

/** The nanoseconds that one call of `work` takes, once it is warm. */
function costOf(count, work) {
  for (let i = 0; i < count / 10; i++) work(i);
  const start = performance.now();
  for (let i = 0; i < count; i++) work(i);
  return ((performance.now() - start) * 1e6) / count;
}

/** Reports that. */
const reportCost = (count, work) => report(costOf(count, work));

module.exports = { costOf, report, reportCost, reportRate };
