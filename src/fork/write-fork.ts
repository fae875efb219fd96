import { writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Document, isCollection, visit } from 'yaml';
import { SourceDocument } from '../scenario/document.js';
import { withValue } from '../scenario/key-path.js';
import { loadScenario } from '../scenario/load.js';
import { localTime } from '../scenario/local-time.js';
import type { Scenario } from '../scenario/scenario.js';
import { withFilesFrom, withSystemInline } from '../scenario/written.js';
import { refuseExisting, writeNewFiles } from '../support/new-files.js';
import type { TwinState } from '../twin/state.js';
import { openingKeys, type Setting } from './opening-keys.js';
import { savedStateText } from './saved-state.js';

/** A run at one time, with the keys and files by which its fork gets its inputs. */
export interface Snapshot {
  readonly scenario: Scenario;
  readonly twin: TwinState;
  readonly time: number;
  /** Of the fork. */
  readonly end: number;
  readonly settings: readonly Setting[];
  /** Their texts, by name. */
  readonly files?: ReadonlyMap<string, string>;
}

const [SCENARIO_FILE, STATE_FILE] = ['scenario.yaml', 'state.json'];
const CURE = 'choose another --out, or add --force';

/** The scenario as it was written, in one piece that reads its files from anywhere. */
function selfContained({ file }: Scenario): unknown {
  const folder = dirname(file);
  const whole = withFilesFrom(folder, withSystemInline(file, new SourceDocument(file).value));
  const { system, orders, ...rest } = whole as Record<string, unknown>;
  return { ...rest, orders: typeof orders === 'string' ? resolve(folder, orders) : orders, system };
}

/** With each list or mapping of plain values on one line. */
function yamlOf(value: unknown, comment: string): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  document.commentBefore = ` ${comment}`;
  visit(document, {
    Collection(_, node, { length }) {
      const values = node.items.map((item) => (item as { value?: unknown }).value);
      node.flow = length > 1 && !node.items.some(isCollection) && !values.some(isCollection);
    },
  });
  return document.toString({ lineWidth: 120 });
}

/** Refuses at once if the folder holds a fork already, and `replace` is not set. */
export function checkRoom(folder: string, replace?: boolean): void {
  if (!replace)
    refuseExisting(
      [SCENARIO_FILE, STATE_FILE].map((name) => join(folder, name)),
      CURE,
    );
}

/** Returns the paths that it wrote, with the scenario's first. */
export function writeFork(snapshot: Snapshot, folder: string, replace?: boolean): string[] {
  const { scenario, twin, time, end, files = [] } = snapshot;
  const hasPlans = twin.schedules[0].standing !== undefined;
  const [start, until] = [time, end].map((own) => localTime(own, scenario.timezone));
  const own = {
    start,
    end: until,
    beyondData: 'forecast',
    resume: hasPlans ? STATE_FILE : null,
    compareWith: null,
  };
  const settings: Setting[] = [
    ...Object.entries(own).map(([key, value]): Setting => [[key], value]),
    ...openingKeys(scenario, twin, time).map(([path, value]): Setting => [['system', ...path], value]),
    ...snapshot.settings,
  ];
  const edited = settings.reduce(
    (whole, [path, value]) => withValue(whole, path, value),
    selfContained(scenario),
  );
  const { system, ...keys } = edited as Record<string, unknown>;
  const texts = new Map([
    [
      SCENARIO_FILE,
      yamlOf({ ...keys, system }, `A fork at ${start}. Change it, and run solve or replay on it.`),
    ],
    ...files,
    ...(hasPlans ? [[STATE_FILE, ''] as const] : []),
  ]);
  const paths = [...texts.keys()].map((name) => join(folder, name));
  writeNewFiles(new Map([...texts.values()].map((text, i) => [paths[i], text])), { replace, cure: CURE });
  // The state holds the fork as it reads, to tell later what has been changed in it.
  const fork = loadScenario(paths[0]);
  if (fork.resume) writeFileSync(fork.resume, savedStateText(fork, scenario, twin));
  return paths;
}
