import { REDUCTIONS } from '../../src/scenario/varying.js';
import { allKeys, type Key } from './keys.js';

export const KEYS_PAGE = 'docs/reference/keys.md';

const HEAD = `<!-- Written by \`npm run docs\` from the schemas in src/scenario/. Edit those, not this page. -->

# Keys

This page lists every key of a scenario and its system. [Scenarios](scenario.md) explains how they work together.
A key with a blank default may be left out, and a nested key is required only where its parent is given.
\`[]\` stands for each item of a list, and \`NAME\` for each name in a map.
\`SERIES\` is a series of load, inflow or a farm, \`PRICE\` one of the prices under \`balancing\`, and \`VARYING\` a key of the system whose type is
"number or varying": a number, or else [a series or a seasonal table](varying.md). Money is in any one currency.
`;

interface Place {
  readonly heading: string;
  /** The key that it stands under. */
  readonly owner?: string;
  readonly name: string;
}

/** A series has the same keys under several owners, so they are listed once, apart from the scenario's. */
function placeOf(path: string): Place {
  if (path.startsWith('schedules.NAME.'))
    return { heading: '## Schedules', name: path.replace('schedules.NAME.', '') };
  const priced = path
    .replace(/^balancing\.(areas\.NAME\.)?\w+PerMwh\./, 'PRICE.')
    .replace(new RegExp(`^system\\.\\w+\\[\\]\\.(${Object.keys(REDUCTIONS).join('|')})\\.`), 'VARYING.');
  const series = /^(\w+\.NAME|PRICE|VARYING)\.(forecast\.)?(nats\.)?(.+)/.exec(priced);
  if (series) {
    const [, kind, forecast, nats, name] = series;
    const owner = `${forecast ? 'SERIES.forecast' : kind}${nats ? '.nats' : ''}`;
    return { heading: nats ? '## NATS mapping' : '## Series', owner, name };
  }
  const [, part, member] = /^system\.(\w+)(?:\[\])?\.(.+)/.exec(path) ?? [];
  if (part) return { heading: `### \`${part}\``, name: member };
  if (path.startsWith('system.')) return { heading: '## System', name: path.replace('system.', '') };
  if (path.startsWith('outages[].')) return { heading: '## Outages', name: path.replace('outages[].', '') };
  if (path.startsWith('orders[].')) return { heading: '## Orders', name: path.replace('orders[].', '') };
  return { heading: '## Scenario', name: path };
}

function grouped<T>(items: Iterable<T>, by: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) groups.set(by(item), [...(groups.get(by(item)) ?? []), item]);
  return groups;
}

function rowOf(key: Key & Place): string {
  return `| \`${key.name}\` | ${key.type} | ${key.unit} | ${key.default} | ${key.meaning} |`;
}

/** One table for each set of owners. */
function tablesOf(keys: readonly (Key & Place)[]): string[] {
  const tables = grouped(grouped(keys, rowOf), ([, uses]) =>
    [...new Set(uses.flatMap(({ owner }) => (owner ? `\`${owner}\`` : [])))].sort().join(', '),
  );
  return [...tables].flatMap(([owners, rows]) => [
    ...(owners ? [`Under ${owners}:`] : []),
    ['| Key | Type | Unit | Default | Meaning |', '|---|---|---|---|---|', ...rows.map(([row]) => row)].join(
      '\n',
    ),
  ]);
}

export function keysPage(): string {
  const keys = allKeys().map((key) => ({ ...key, ...placeOf(key.path) }));
  const systemLast = keys.toSorted((a, b) => +a.path.startsWith('system.') - +b.path.startsWith('system.'));
  const sections = [...grouped(systemLast, ({ heading }) => heading)];
  return `${HEAD}\n${sections.flatMap(([heading, own]) => [heading, ...tablesOf(own)]).join('\n\n')}\n`;
}
