// Prints the last line of a CI run. A skipped test, a suite that did not load and a failed check all count as failures.
import { existsSync, readFileSync } from 'node:fs';

const [reportFile, testStatus, failedChecks] = process.argv.slice(2);
const report = existsSync(reportFile) ? JSON.parse(readFileSync(reportFile, 'utf8')) : {};
const passed = report.numPassedTests ?? 0;
const notPassed = (report.numTotalTests ?? 0) - passed;
const failed = Math.max(notPassed, testStatus === '0' ? 0 : 1) + Number(failedChecks);

console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 && passed > 0 ? 0 : 1;
