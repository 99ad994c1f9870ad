// Prints the last line of a CI run. A skipped test, a suite that did not load and a failed check all count as failures.
// Usage: count.js FAILED_CHECKS [VITEST_REPORT EXIT_STATUS]...
import { existsSync, readFileSync } from 'node:fs';

const [failedChecks, ...outcomes] = process.argv.slice(2);
let passed = 0;
let failed = Number(failedChecks);

for (let i = 0; i < outcomes.length; i += 2) {
  const report = existsSync(outcomes[i]) ? JSON.parse(readFileSync(outcomes[i], 'utf8')) : {};
  const passedHere = report.numPassedTests ?? 0;
  const notPassed = (report.numTotalTests ?? 0) - passedHere;
  const succeeded = outcomes[i + 1] === '0' && passedHere > 0;
  passed += passedHere;
  failed += Math.max(notPassed, succeeded ? 0 : 1);
}

console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
