import { CommanderError } from 'commander';
import { UserError } from '../support/errors';
import { createProgram } from './program';
import { ExitStatus, printMessage } from './terminal';

function statusFor(error: unknown): number {
  if (error instanceof CommanderError) {
    // It has printed its message, or the help that was asked for.
    return error.exitCode === 0 ? ExitStatus.Normal : ExitStatus.BadInput;
  }
  if (error instanceof UserError) {
    printMessage(`rtlab: ${error.message}`);
    return ExitStatus.BadInput;
  }
  console.error('rtlab: internal error. Please report it, with these lines:\n', error);
  return ExitStatus.InternalError;
}

// A reader such as `head` may leave early, which is no fault of ours.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') {
    process.stdout.emit('close');
  } else {
    throw error;
  }
});

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    process.exitCode = statusFor(error);
  });
