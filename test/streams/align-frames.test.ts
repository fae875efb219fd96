import { map, Subject } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';
import { expect, test } from 'vitest';
import { alignFrames } from '../../src/streams/align-frames.js';
import { MINUTE, SAMPLE } from '../../src/support/time.js';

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
  const [source, frames] = [new Subject(), []];
  source.pipe(alignFrames({ ...ALIGNMENT, ...keys })).subscribe((frame) => frames.push(frame));
  for (const event of events) source.next(event);
  return frames;
}
const values = ({ measurements }) => measurements.map((measurement) => measurement?.value);

test('a correction counts while its frame is open, and a late sample goes with the next frame', () => {
  const events = [EVENTS.a, sample(0, 0, 7), EVENTS.t, EVENTS.b, EVENTS.c, EVENTS.d];
  const frames = collect(events, { start: 0, from: -SAMPLE * 4 }).slice(4);
  expect(frames.map(values)).toEqual([
    [7, undefined],
    [3, 4],
  ]);
  expect(frames.map(({ late }) => late)).toEqual([[], [EVENTS.b]]);
});

test('an update goes with the first frame that begins at or after its time', () => {
  const [now, soon] = [0, 1].map((minute) => ({ type: 'volume', plant: 0, time: minute * MINUTE, value: 1 }));
  const frames = collect([soon, now, EVENTS.a, EVENTS.b, EVENTS.c, EVENTS.d], {});
  expect(frames.map(({ updates }) => updates)).toEqual([[now], [soon]]);
});

test('a steady finer series is averaged', () => {
  const minutes = Array.from({ length: 15 }, (_, minute) => sample(0, minute, minute));
  expect(collect(minutes, { seriesCount: 1 }).slice(1).map(values)).toEqual([[7], [12]]);
});
