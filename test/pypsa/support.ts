import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importWatercourse } from '../../src/import/import.js';
import { loadScenario } from '../../src/scenario/load.js';
import { scratch } from '../support/files.js';
import { solved } from '../support/in-process.js';

/** Two buses and three hours. A file is left out with `undefined`. */
export function folderWith(files = {}) {
  const all = {
    'network.csv': 'name,pypsa_version\nsmall,1.1.2',
    'snapshots.csv': [
      ',snapshot,objective,stores,generators',
      ...[0, 1, 2].map((h) => `${h},2030-01-07 0${h}:00:00,1,1,1`),
    ].join('\n'),
    'buses.csv': 'name,v_nom\na,380\nb,380',
    'lines.csv': 'name,bus0,bus1,x,s_nom\nab,a,b,10,60',
    'generators.csv': 'name,bus,p_nom,marginal_cost\ncheap,a,200,10\ndear,b,200,50',
    'loads.csv': 'name,bus\ntown,b',
    'loads-p_set.csv': ',town\n0,50\n1,100\n2,70',
    ...files,
  };
  const folder = scratch();
  for (const [name, text] of Object.entries(all))
    if (text !== undefined) writeFileSync(join(folder, name), text);
  return folder;
}

export function imported(source, options = {}) {
  const summary = importWatercourse(source, { out: scratch(), ...options });
  const lost = summary.unused.filter(({ matters }) => matters);
  return { ...summary, lost, loaded: loadScenario(summary.scenario) };
}

/** Of steps that are as long as the snapshots. */
export async function optimum(source, options = {}) {
  const { scenario, loaded } = imported(source, options);
  const stepMinutes = loaded.schedules?.snapshots?.stepMinutes ?? loaded.horizon.stepMinutes;
  return (await solved(scenario, { stepMinutes, gap: 0 })).objective;
}
