import { z } from 'zod';
import type { Scenario, SeriesSpec } from '../../scenario/scenario.js';
import { isoTime } from '../../time.js';
import type { SampleEvent } from '../events.js';

/** A name as one token of a subject: what NATS would read as a separator or a wildcard is percent-encoded. */
export function token(name: string): string {
  return name.replace(/[.*>%\s]/gu, (mark) =>
    Buffer.from(mark).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

export function subjectPrefix(scenario: Scenario): string {
  return `hydrotwin.${token(scenario.name)}`;
}

export function subjectOf(scenario: Scenario, { kind, id }: SeriesSpec): string {
  return `${subjectPrefix(scenario)}.${kind}.${token(id)}`;
}

const sampleSchema = z.object({
  time: z.iso.datetime({
    offset: true,
    error: 'must be a time with an offset, such as 2019-01-01T05:00:00Z',
  }),
  // HiGHS takes magnitudes from 1e20 as infinite, and meters send such values to say that they have none.
  value: z.number('must be a number').min(-1e9, 'is out of range').max(1e9, 'is out of range'),
  filled: z.boolean().optional(),
});

export function encodeSample({ time, value, filled }: SampleEvent): string {
  return JSON.stringify({ time: isoTime(time), value, filled });
}

/** The sample in a message, or what is wrong with it. */
export function decodeSample(text: string, series: number, spec: SeriesSpec): SampleEvent | string {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return 'not JSON';
  }
  const { data, error } = sampleSchema.safeParse(json);
  if (!data) return error.issues.map(({ path, message }) => `${path.join('.')} ${message}`.trim()).join('; ');
  if (spec.kind === 'inflow' && data.value < 0) return 'value is a negative inflow';
  return {
    type: 'sample',
    series,
    time: Date.parse(data.time),
    value: data.value,
    ...(data.filled && { filled: true }),
  };
}
