import progress from 'cli-progress';
import { pino } from 'pino';
import type { RunOptions } from '../commands/common/options.js';
import type { Log } from '../support/log.js';

export interface Console extends Required<Pick<RunOptions, 'log' | 'onProgress' | 'signal'>> {
  close(): void;
}

/** The most bytes of log that wait for a reader of standard error who has stopped reading. */
const MAX_UNREAD = 2 ** 20;

/** JSON lines on standard error. */
function openLog(): Log {
  let trouble: string | undefined;
  function write(line: string): void {
    if (process.stderr.writableLength > MAX_UNREAD) trouble = 'nobody reads standard error';
    else
      process.stderr.write(line, (error) => {
        trouble = error ? `cannot write standard error: ${error.message}` : undefined;
      });
  }
  const logger = pino(
    {
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write },
  );
  return {
    info: (fields, message) => logger.info(fields, message),
    warn: (fields, message) => logger.warn(fields, message),
    get trouble() {
      return trouble;
    },
  };
}

/** Logs, a progress bar and Ctrl-C for one command. Standard output is left to the summary. */
export function openConsole(unit: string): Console {
  const bar = new progress.SingleBar({
    format: `{bar} {value}/{total} ${unit}, {duration_formatted}`,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    noTTYOutput: true,
    notTTYSchedule: 10_000,
    clearOnComplete: true,
    linewrap: true,
  });
  let drawn = false;
  const interrupt = new AbortController();
  // A second signal finds no handler, and ends the process at once.
  const stop = (): void => interrupt.abort();
  process.once('SIGINT', stop).once('SIGTERM', stop);
  return {
    log: openLog(),
    signal: interrupt.signal,
    onProgress(done, total) {
      if (total === undefined) return;
      if (drawn) bar.update(done);
      else bar.start(total, done);
      drawn = true;
    },
    close() {
      bar.stop();
      process.off('SIGINT', stop).off('SIGTERM', stop);
    },
  };
}
