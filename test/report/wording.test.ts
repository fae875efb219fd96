import { expect, test } from 'vitest';
import { healthOf } from '../../src/live/health.js';
import { savingVerdict } from '../../src/results/verdict.js';
import { filledWarning, liveWarning, spikeWarning } from '../../src/results/warnings.js';

test.each([
  [10, 45, 'too close to call'],
  [-10, 45, 'too close to call'],
  [0, 45, 'too close to call'],
  [50, 45, 'cheaper'],
  [-50, 45, 'more expensive'],
  [0.2, 0, 'no difference'],
])('a saving of %d with a margin of %d is called "%s"', (net, searchTolerance, verdict) => {
  expect(savingVerdict({ net, searchTolerance })).toBe(verdict);
});

test('one of a thing is singular', () => {
  const sinks = [{ name: 'influx', waiting: 1, trouble: 'down', loss: 'too old', dropped: 1 }];
  const { failures, warnings } = healthOf({ natsConnected: true, next: 0, sinks, quality: [] }, 0);
  expect([
    ...spikeWarning(1),
    ...spikeWarning(2),
    ...filledWarning(1),
    ...liveWarning('live.a', 1),
    ...failures,
    ...warnings,
  ]).toEqual([
    '1 sample looks like a spike. It is flagged in the results.',
    '2 samples look like spikes. They are flagged in the results.',
    '1 sample was filled across a gap in the data, and is flagged in the results.',
    expect.stringMatching(/^live.a lacks 1 sample,/),
    'influx: down; 1 frame waits',
    'influx has rejected 1 point: too old',
  ]);
});
