#!/usr/bin/env node
import { CommanderError } from 'commander';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { createProgram } from './program.js';

process.stdout.on('error', (error) => {
  // A reader such as `head` may close the pipe before the summary is out.
  if (codeOf(error) === 'EPIPE') return;
  process.stderr.write(`Error: cannot write standard output: ${messageOf(error)}\n`);
  process.exitCode ||= 1;
});
// A log that cannot be written is no reason to stop. `shadow` tells of it in its health.
process.stderr.on('error', () => undefined);

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    process.stderr.write(`Error: ${messageOf(error)}\n`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
