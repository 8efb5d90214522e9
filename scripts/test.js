import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root, runTool, say } from './commands.js';
import { setUp } from './set-up.js';
import { obtainTestPrograms } from './test-programs.js';

const REPORT = join(root, '.cache/test-report.json');

const problems = obtainTestPrograms();
problems.forEach((problem) => say(problem));
setUp({ tools: true });

say('checking the code with ESLint and Prettier');
if (!runTool('eslint/bin/eslint.js', ['.'])) problems.push('ESLint found faults.');
if (!runTool('prettier/bin/prettier.cjs', ['--check', '.'])) problems.push('Prettier found faults: `npm run format`.');

rmSync(REPORT, { force: true });
const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${REPORT}`];
const green = runTool('vitest/vitest.mjs', ['run', ...reporters, ...process.argv.slice(2)]);
const report = existsSync(REPORT) ? JSON.parse(readFileSync(REPORT, 'utf8')) : {};
const { numPassedTests = 0, numFailedTests = 0, numTotalTests = 0 } = report;
if (!green && numFailedTests === 0) problems.push('Vitest failed outside a test; it says why above.');

const notRun = numTotalTests - numPassedTests - numFailedTests;
const failed = numFailedTests + problems.length;
for (const problem of problems) console.log(problem);
if (notRun > 0) console.log(`${notRun} tests did not run.`);
console.log(`${numPassedTests} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
