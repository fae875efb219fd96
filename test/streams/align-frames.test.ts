import { map, Subject } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { expect, test } from 'vitest';
import { alignFrames } from '../../src/streams/align-frames.js';
import { MINUTE, SAMPLE } from '../../src/time.js';

const sample = (series, minute, value) => ({ type: 'sample', series, time: minute * MINUTE, value });
const clock = (minute) => ({ type: 'clock', time: minute * MINUTE });
const EVENTS = {
  a: sample(0, 0, 1),
  b: sample(1, 0, 2),
  c: sample(0, 5, 3),
  d: sample(1, 5, 4),
  o: sample(1, 2, 9),
  e: clock(14),
  t: clock(15),
};
const FRAMES = {
  A: [0, 1, 2],
  B: [5, 3, 4],
  H: [0, 1, undefined],
  O: [0, 1, 9],
  E: [0, undefined, undefined],
};
const ALIGNMENT = { seriesCount: 2, from: 0, start: 0, to: Infinity, lateness: 10 * MINUTE };
const brief = map(({ time, measurements }) => [
  time / MINUTE,
  ...measurements.map((measurement) => measurement?.value),
]);

function marbles(input, output, keys = {}, unsubscribe = undefined) {
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(
    ({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold(input, EVENTS);
      expectObservable(source.pipe(alignFrames({ ...ALIGNMENT, ...keys }), brief), unsubscribe).toBe(
        output,
        FRAMES,
      );
      if (unsubscribe) expectSubscriptions(source.subscriptions).toBe(unsubscribe);
    },
  );
}

test.each([
  ['a frame leaves when it is complete', 'abcd|', '-A-B|'],
  ['frames leave in order, however the samples come', 'cdba', '---(AB)'],
  ['a frame waits for its deadline, then leaves with a hole', 'aet', '--H'],
  ['a frame with no sample at all leaves too', 'cdt', '--(EB)'],
  ['a sample off the grid fills a hole', 'aot', '--O'],
  ['but changes no sample on it', 'aob', '--A'],
  ['the end of the source releases what waits', 'a|', '-(H|)'],
  ['an empty source gives nothing', '|', '|'],
  ['an error passes through', 'a#', '-#'],
])('%s', (_, input, output) => marbles(input, output));

test('it completes after the last frame', () => marbles('abcd', '-(A|)', { to: SAMPLE }));
test('history is not waited for', () => marbles('ae', '-H', { start: SAMPLE }));
test('unsubscribing lets go of the source', () => marbles('ab--cd', '-A', {}, '^--!'));

function collect(events, keys) {
  const [source, frames, ignored] = [new Subject(), [], []];
  source
    .pipe(alignFrames({ ...ALIGNMENT, ...keys, onIgnored: (event) => ignored.push(event) }), brief)
    .subscribe((frame) => frames.push(frame));
  for (const event of events) source.next(event);
  return { frames, ignored };
}

test('late and repeated samples are reported, and the first value stands', () => {
  const again = sample(0, 0, 7);
  expect(collect([EVENTS.a, again, EVENTS.t, EVENTS.b], {})).toEqual({
    frames: [FRAMES.H],
    ignored: [again, EVENTS.b],
  });
});

test('a steady finer series is averaged', () => {
  const minutes = Array.from({ length: 15 }, (_, minute) => sample(0, minute, minute));
  expect(collect(minutes, { seriesCount: 1 }).frames.slice(1)).toEqual([
    [5, 7],
    [10, 12],
  ]);
});
