import { createHash } from 'node:crypto';
import type { Scenario } from '../../scenario/scenario.js';

/** A name as one token of a subject: what NATS would read as a separator or a wildcard is percent-encoded. */
export function token(name: string): string {
  return name.replace(/[.*>%\s]/gu, (mark) =>
    Buffer.from(mark).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** A name where NATS allows letters and digits alone: in a bucket, a key or a consumer. No two names share one. */
export function slug(name: string): string {
  if (/^[a-z\d-]{1,40}$/.test(name)) return name;
  const hash = createHash('sha256').update(name).digest('hex').slice(0, 12);
  return `${name.replace(/[^A-Za-z\d-]+/g, '-').slice(0, 40)}_${hash}`;
}

/** One of the scenario's own subjects. `kind` may hold dots, while `id` stays one token. */
export function ownSubject({ name }: Pick<Scenario, 'name'>, kind: string, id?: string): string {
  return ['hydrotwin', token(name), kind, ...(id === undefined ? [] : [token(id)])].join('.');
}

/** The kinds of subject that the twin writes, each followed by the run. */
const OUTPUTS = ['plan', 'dead'] as const;

/** Whether a subject lies under the scenario's name, and is not the twin's own output. */
export function isOwnInput(scenario: Scenario, subject: string): boolean {
  const under = (kind: string): boolean => subject.startsWith(ownSubject(scenario, kind));
  return under('') && !OUTPUTS.some((kind) => under(`${kind}.`));
}
