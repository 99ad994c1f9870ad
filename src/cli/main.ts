// Runs the command line in this process.
import { runCommandLine } from './program.js';
import { interruptionSignal } from './signals.js';

// A reader that has seen enough, such as head, closes the pipe, and a terminal can close. Files are still written then.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE' || process.exitCode) return;
  console.error(`error: standard output could not be written: ${error.message}`);
  process.exitCode = 1;
});
process.stderr.on('error', () => {});

const { argv, stdout, stderr } = process;
runCommandLine({ args: argv.slice(2), stdout, stderr, interruption: interruptionSignal }).then((status) => {
  if (status !== undefined) process.exitCode = status;
});
