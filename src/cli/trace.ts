import type { SearchTrace } from '../commands/common/options.js';
import { isoTime } from '../support/time.js';

const HEAD = ['found', 'best', 'bound', 'seconds'];

function line(move: string, cells: readonly string[]): string {
  return `  ${move.padEnd(30)}${cells.map((cell) => cell.padStart(17)).join('')}\n`;
}

/** Prints the moves of one plan's search. Standard output is left to the summary. */
export function printTrace({ schedule, time, moves }: SearchTrace): void {
  const lines = moves.map(({ move, found, best, bound, seconds }) =>
    line(
      move,
      [found, best, bound, seconds].map((value) => value?.toFixed(2) ?? '–'),
    ),
  );
  process.stderr.write(`${schedule} at ${isoTime(time)}\n${line('move', HEAD)}${lines.join('')}`);
}
