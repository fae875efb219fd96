// Finds the servers of one test run by the folder of their data, so that those of other runs are left alone.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** The flags by which nats-server and influxd are told where their data is. */
const DATA_FLAGS = ['-sd', '-config'];

function commandOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
  } catch {
    // It has just ended.
    return [];
  }
}

/** The running servers that keep their data in the folder. Without /proc, none is found. */
export function serversIn(folder) {
  const pids = existsSync('/proc') ? readdirSync('/proc').map(Number).filter(Boolean) : [];
  return pids
    .map((pid) => ({ pid, command: commandOf(pid) }))
    .filter(({ command }) =>
      command.some((word, i) => DATA_FLAGS.includes(command[i - 1]) && `${word}/`.startsWith(`${folder}/`)),
    );
}

/** Gives the folder's servers some seconds to end. Kills those that do not, and returns their commands. */
export async function killLeftServers(folder, seconds = 10) {
  for (let tries = 0; tries < 10 * seconds && serversIn(folder).length > 0; tries++) await sleep(100);
  const left = serversIn(folder);
  for (const { pid } of left) process.kill(pid, 'SIGKILL');
  return left.map(({ command }) => command.join(' ').trim());
}
