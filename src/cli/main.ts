#!/usr/bin/env node
import { CommanderError } from 'commander';
import { InputError, messageOf } from '../support/errors.js';
import { createProgram } from './program.js';

// A reader such as `head` may close the pipe before the summary is out.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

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
