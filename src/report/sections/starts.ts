// Every start and stop of each schedule.

import { type Switch, switchesOf } from '../../plan/switches.js';
import { scheduleLabel } from '../../scenario/schedules.js';
import { plural } from '../../support/plural.js';
import { choice, moment, note } from '../page/blocks.js';
import { clockTime } from '../page/format.js';
import type { Content } from '../page/html.js';
import { ofRival } from './dispatch.js';
import { longTable } from './layout.js';
import { plansOf, type Run, titleOf } from './run.js';

function switchTable(run: Run, schedule: string, switches: readonly Switch[]): Content {
  if (switches.length === 0) return note(`No unit starts or stops under ${scheduleLabel(schedule)}.`);
  const starts = switches.filter(({ kind }) => kind === 'start').length;
  const rows = switches.map(({ list, id, kind, time }) => [
    moment(clockTime(time, run.scenario.timezone), time, `Commitment${ofRival(run, schedule)}`),
    `${list}.${id}`,
    kind,
  ]);
  const counts = `${plural(starts, 'start')} and ${plural(switches.length - starts, 'stop')}`;
  const caption = `Starts and stops of ${scheduleLabel(schedule)}: ${counts}`;
  return longTable({ caption, head: ['Begins', 'Unit', 'Event'], textColumns: 3, rows }, 'starts and stops');
}

/** Nothing if no unit starts or stops under any schedule. */
export function startsAndStops(run: Run): Content {
  const { system, start } = run.scenario;
  const found = plansOf(run).map(([schedule, plan]) => ({
    schedule,
    switches: switchesOf(system, plan, run.live?.start ?? start),
  }));
  if (found.every(({ switches }) => switches.length === 0)) return false;
  return choice(
    'Schedule',
    found.map(({ schedule, switches }) => ({
      label: titleOf(schedule),
      content: switchTable(run, schedule, switches),
    })),
  );
}
