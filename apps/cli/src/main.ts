#!/usr/bin/env node
import { inspect } from 'node:util';
import { CommanderError } from 'commander';
import { codeOf, InputError, isForUsers } from '#libs/errors';
import { dropUnsetVariables } from './flags.js';
import { createProgram } from './program.js';
import { withoutSecrets } from './redaction.js';

const BAD_INPUT = 2;

// A reader such as `head` may stop early.
process.stdout.on('error', (error) => {
  if (codeOf(error) !== 'EPIPE') throw error;
});

try {
  const program = createProgram();
  dropUnsetVariables(program);
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  } else {
    console.error(withoutSecrets(isForUsers(error) ? error.message : inspect(error)));
    process.exitCode = error instanceof InputError ? BAD_INPUT : 1;
  }
}
