import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadScenario } from '../../src/scenario/load.js';
import { resample } from '../../src/streams/files/resample.js';
import { Inbox } from '../../src/streams/nats/inbox.js';
import { commonFilter } from '../../src/streams/nats/sources.js';
import { parseExact, stringifyExact } from '../../src/support/exact-json.js';
import { DAY, floorTo, HOUR, isoTime, MINUTE, SAMPLE, timesBetween } from '../../src/support/time.js';
import { at, plant, START, unit } from '../support/scenarios.js';
import { liveScenario, sampleAt } from '../support/shadow.js';

const system = { areas: [{ id: 'a' }, { id: 'b' }], thermal: [unit('t')], hydro: [plant('p')] };
const FEEDS = { system, forecast: 'given', inflow: { p: {} }, live: { a: {} }, volume: { p: {} }, cuts: {} };
const NOW = Date.parse('2026-01-01T00:00Z');
const time = isoTime(START);

function opened(keys = {}, clock = 'events') {
  const scenario = loadScenario(liveScenario('s', { ...FEEDS, ...keys }));
  const alignment = {
    seriesCount: scenario.series.length,
    from: START - DAY,
    start: START,
    to: Infinity,
    lateness: 0,
  };
  const inbox = new Inbox(scenario, alignment, clock);
  let sequence = 0;
  const receive = (subject, payload, storedAt = NOW) =>
    inbox.receive({
      subject: subject.replace(/^\./, 'hydrotwin.s.'),
      sequence: ++sequence,
      storedAt,
      data: Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload)),
    });
  const samples = () =>
    inbox.state.buffer.samples.map(({ series, time, value }) => [series, (time - START) / MINUTE, value]);
  const reopened = () => new Inbox(scenario, alignment, clock, parseExact(stringifyExact(inbox.state)));
  return { inbox, receive, samples, reopened, reasons: () => inbox.deadLetters.map(({ reason }) => reason) };
}

test.each([
  ['.load.a', 'not json', /^not JSON$/],
  ['.load.a', '', /^not JSON$/],
  ['.load.a', 'null', /^time must be a time/],
  ['.load.a', [], /^time must be a time/],
  ['.load.a', { time, value: '10' }, /^value must be a number$/],
  ['.load.a', { time, value: null }, /^value must be a number$/],
  ['.load.a', { time: '2024-01-15 00:30', value: 1 }, /with an offset/],
  ['.load.a', { time: '2024-02-31T00:00:00Z', value: 1 }, /with an offset/],
  ['.load.a', { time, value: 1e30 }, /out of range/],
  ['.load.a', `{"time":"${time}","value":1e999}`, /out of range/],
  ['.load.a', { time, value: 1, filled: 'yes' }, /filled must be/],
  [
    '.load.a',
    { time, value: 1, pad: 'x'.repeat(20_000) },
    /^too large: 20\d+ bytes, and the limit is 16384$/,
  ],
  ['.load.a', { time: '2099-01-01T00:00:00Z', value: 1 }, /2099-01-01T00:00:00Z lies too far ahead/],
  ['.load.nowhere', { time, value: 1 }, /no such series/],
  ['.load.a.b', { time, value: 1 }, /no such series/],
  ['.laod.a', { time, value: 1 }, /no such series/],
  ['.inflow.p', { time, value: -9999 }, /code for no value/],
  ['.volume.p', { time, value: 5e7 }, /outside the 0 to 100 Mm³/],
  ['.live.a', { time, values: [1, 2] }, /needs stepMinutes/],
  ['.live.a', { time, values: [1, 2], stepMinutes: 0.001 }, /stepMinutes must be/],
  ['.forecast.load.a', { time, values: [1, 2], stepMinutes: 3 }, /multiple of 5 minutes/],
  ['.live.a', { time, values: new Array(32).fill(1), stepMinutes: 1440 }, /at most 31 days/],
  ['.forecast.load.a', { time: '2024-01-15T00:01:00Z', value: 1 }, /5-minute grid/],
  ['.forecast.load.a', { time: '2099-01-01T00:00:00Z', value: 1 }, /too far ahead/],
  ['.cuts', { time, cuts: [] }, /^cuts: must list at least one/],
  ['.cuts', { time, cuts: [{ constant: 0, waterValuePerMm3: { q: 1 } }] }, /unknown plant "q"/],
  ['.cuts', { time, cuts: [{ constant: 1e25, waterValuePerMm3: {} }] }, /out of range/],
])('%s, case %#, is a dead letter and changes nothing', (subject, payload, reason) => {
  const { inbox, receive, reasons } = opened();
  const { buffer, clock } = inbox.state;
  receive(subject, payload);
  expect(reasons()).toEqual([expect.stringMatching(reason)]);
  expect(inbox.deadLetters[0].payload.length).toBeLessThanOrEqual(1024);
  expect(inbox.state).toMatchObject({ buffer, clock });
});

test('no payload on any subject makes it throw', () => {
  const nats = { subject: 'site', match: { tag: 1 }, timezone: 'Europe/Oslo' };
  const { receive } = opened({ load: { a: { nats, forecast: { nats } } }, volume: { p: { nats } } });
  const field = fc.oneof(
    fc.jsonValue(),
    fc.double(),
    fc.constantFrom(time, 1, 60, '0000-01-01T00:00:00Z', '9999-12-31T23:55:00-23:59', '2024-01-15 24:00'),
  );
  const keys = ['time', 'value', 'values', 'stepMinutes', 'issued', 'cuts', 'filled', 'tag'];
  const payload = fc.record(Object.fromEntries(keys.map((key) => [key, field])), { requiredKeys: ['time'] });
  const subject = fc.constantFrom('site', '.load.a', '.live.a', '.volume.p', '.forecast.load.a', '.cuts');
  fc.assert(
    fc.property(subject, payload, (to, json) => void expect(receive(to, json)).toBe(true)),
    { seed: 1, numRuns: 5000 },
  );
});

test("the twin's own output and others' subjects are passed over", () => {
  const { receive, reasons } = opened();
  expect(
    ['.plan.run', '.dead.run', 'hydrotwin.s2.load.a', 'other'].map((subject) => receive(subject, '?')),
  ).toEqual(new Array(4).fill(false));
  expect(reasons()).toEqual([]);
});

describe('the event clock', () => {
  test('is not moved by wrong stamps, not even by a sensor whose every stamp is wrong', () => {
    const { inbox, receive, reasons } = opened();
    for (const now of timesBetween(START, at(2))) {
      receive('.load.a', sampleAt(now));
      receive('.load.b', sampleAt(now + 365 * DAY));
      receive('.inflow.p', sampleAt(now + 6 * HOUR));
      expect(inbox.clock.time).toBe(now);
    }
    inbox.sweep(true);
    expect(reasons()).toEqual(new Array(24).fill(expect.stringMatching(/2025-01-14.* too far ahead/)));
  });

  test.each([
    [3, 3],
    [72, 12],
  ])('follows a feed that resumes after %i hours from its sample %i on, and loses none', (hours, needed) => {
    const { inbox, receive, samples, reasons } = opened();
    const times = timesBetween(at(hours), at(hours) + needed * SAMPLE);
    for (const now of times) {
      expect(inbox.clock.time).toBe(START - SAMPLE);
      receive('.load.a', sampleAt(now));
      inbox.sweep(false);
    }
    expect([inbox.clock.time, samples().length, reasons()]).toEqual([times.at(-1), needed, []]);
  });

  test('is not moved by schedules and forecasts, which are meant to come early', () => {
    const { inbox, receive, samples, reasons } = opened();
    for (const hours of [48, 49, 50, 51])
      receive('.live.a', { time: isoTime(at(hours)), values: [1, 2], stepMinutes: 30 });
    receive('.forecast.load.a', { time: isoTime(at(48)), value: 1 });
    expect([inbox.clock.time, samples().length, reasons()]).toEqual([START - SAMPLE, 48, []]);
    expect(inbox.state.buffer.updates).toMatchObject([{ time: START, from: at(48) }]);
  });
});

test('on the wall clock, a sample is judged by when the stream stored it', () => {
  const { receive, samples, reasons } = opened({}, 'wall');
  receive('.load.a', sampleAt(at(1)), at(0.1));
  receive('.load.a', sampleAt(at(0.25)), at(0.1));
  expect([samples(), reasons()]).toEqual([[[0, 15, 10]], [expect.stringMatching(/too far ahead/)]]);
});

describe('on the wall clock, of values that reach ahead', () => {
  const site = { load: { a: { nats: { subject: 'scada.p', stepMinutes: 60, stamps: 'end' } } } };
  const day = new Array(24).fill(7);

  test.each([
    ['.load.a', { time, stepMinutes: 60, values: day }],
    ['.load.a', { time, stepMinutes: 1440, value: 7 }],
    ['.inflow.p', { time, stepMinutes: 60, values: day }],
    ['scada.p', { time: isoTime(at(1)), value: day }],
  ])('only the past is used: %s, case %#', (subject, payload) => {
    const { receive, samples, reasons } = opened(site, 'wall');
    receive(subject, payload, START + 72 * MINUTE);
    expect(samples().map(([, minute]) => minute)).toEqual(timesBetween(0, 70, 5));
    expect(reasons()).toEqual([expect.stringMatching(/from 2024-01-15T01:10:00Z on lie too far ahead/)]);
  });

  test('only the past volumes are used', () => {
    const { inbox, receive, reasons } = opened({}, 'wall');
    receive('.volume.p', { time, stepMinutes: 60, values: day }, at(1.2));
    expect([inbox.state.buffer.updates.map(({ time }) => time), reasons().length]).toEqual([
      [at(0), at(1)],
      1,
    ]);
  });

  test.each([
    ['.load.a', { time, stepMinutes: 60, value: 7 }],
    ['.inflow.p', { time, stepMinutes: 1440, value: 7 }],
    ['.live.a', { time, stepMinutes: 60, values: day }],
    ['.forecast.load.a', { time, stepMinutes: 60, values: day }],
  ])('all is used that can be known by now: %s', (subject, payload) => {
    const { inbox, receive, reasons } = opened({}, 'wall');
    receive(subject, payload, START);
    expect([inbox.buffer.size >= 12, reasons()]).toEqual([true, []]);
  });
});

describe('a repeat', () => {
  const cuts = [{ constant: 0, waterValuePerMm3: { p: 1 } }];

  test.each([
    ['.load.a', { time, value: 1 }],
    ['.load.a', { time: isoTime(at(100)), stepMinutes: 60, values: [1, 2] }],
    ['.forecast.load.a', { time, stepMinutes: 60, values: [1, 2] }],
    ['.volume.p', { time: isoTime(at(1)), value: 1 }],
    ['.cuts', { time: isoTime(at(200)), cuts }],
    ['.outage', { time, unit: 't' }],
  ])('takes no room: %s, case %#', (subject, payload) => {
    const { inbox, receive, reasons } = opened();
    const room = () => [inbox.buffer.size, inbox.state.buffer.updates.length, inbox.state.held.length];
    receive(subject, payload);
    const first = room();
    for (let i = 0; i < 20; i++) receive(subject, payload);
    expect([room(), Math.max(...first) > 0, reasons()]).toEqual([first, true, []]);
  });

  test('of a forecast that is issued by its arrival takes no room either, and still comes last', () => {
    const { inbox, receive } = opened({}, 'wall');
    for (const [i, value] of [1, 2, 1, 1].entries())
      receive('.forecast.load.a', { time, value }, START + 1 + i);
    expect(inbox.state.buffer.updates).toMatchObject([{ values: [2] }, { values: [1], time: START + 4 }]);
  });

  test('of a rejected message is counted, and gets ever fewer dead letters', () => {
    const { inbox, receive } = opened();
    for (let i = 0; i < 1500; i++) receive('.load.a', 'junk');
    receive('.load.a', 'other junk');
    expect(inbox.counts.rejected).toBe(1501);
    expect(inbox.deadLetters.map(({ count = 1 }) => count)).toEqual([
      1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 100, 1000, 1,
    ]);
  });
});

test.each([0.5, 2, 3, 4, 7, 12])(
  'values of %d minutes each give the samples that a file gives',
  (stepMinutes) => {
    const { inbox, receive, reasons } = opened({
      ...{ system: { areas: [{ id: 'a' }], thermal: [unit('t')] }, inflow: {}, live: {}, volume: {} },
      load: { a: { nats: { subject: 'scada.p', stepMinutes } } },
    });
    while (inbox.buffer.next < START) inbox.take();
    const step = stepMinutes * MINUTE;
    const readings = timesBetween(START, at(1), step).map((from, i) => ({
      from,
      to: from + step,
      value: i * i,
    }));
    const { values } = resample([readings]);
    for (const { from, to, value } of readings) {
      receive('scada.p', { time: from, value });
      while (inbox.buffer.isComplete()) {
        const frame = inbox.take();
        expect(frame.measurements[0].value).toBeCloseTo(values.get(frame.time), 9);
      }
      expect(inbox.buffer.next).toBe(floorTo(to, SAMPLE));
    }
    expect(reasons()).toEqual([]);
  },
);

describe("a site's own subjects", () => {
  const mapped = (nats, other = {}) =>
    opened({ load: { a: { nats: { subject: 'scada.p', ...nats } }, b: other } });

  test.each([
    [
      { timeField: 'ts', valueField: 'meter.p', unit: 'kW' },
      { ts: START / 1000, meter: { p: 12_500 } },
      [[0, 0, 12.5]],
    ],
    [{ unit: 'MWh' }, { time, value: 2 }, [[0, 0, 24]]],
    [{ valueField: 'a.b', scale: -1 }, { time: START, 'a.b': '-7.5' }, [[0, 0, 7.5]]],
    [{ timezone: 'Europe/Oslo', stamps: 'end' }, { time: '2024-01-15 01:05', value: 3 }, [[0, 0, 3]]],
    [{}, { time: '2024-01-15 01:00+0100', value: 3 }, [[0, 0, 3]]],
    [{ stamps: 'middle' }, { time: isoTime(START + 2.5 * MINUTE), value: 3 }, [[0, 0, 3]]],
    [{ stamps: 'end', stepMinutes: 1 }, { time: isoTime(START + MINUTE), value: 3 }, [[0, 0, 3]]],
    [
      { stepMinutes: 15, unit: 'GW' },
      { time, value: 1 },
      [
        [0, 0, 1000],
        [0, 5, 1000],
        [0, 10, 1000],
      ],
    ],
  ])('%j', (nats, payload, expected) => {
    const { receive, samples, reasons } = mapped(nats);
    receive('scada.p', payload);
    expect([samples(), reasons()]).toEqual([expected, []]);
  });

  test('one subject may carry several series, in fields or in messages of their own, and signals that are not ours', () => {
    const wide = mapped({ valueField: 'north' }, { nats: { subject: 'scada.p', valueField: 'south' } });
    wide.receive('scada.p', { time, north: 1, south: 2 });
    wide.receive('scada.p', { time: isoTime(START + SAMPLE), north: 'bad', south: 4 });
    expect([wide.samples(), wide.reasons()]).toEqual([
      [
        [0, 0, 1],
        [1, 0, 2],
        [1, 5, 4],
      ],
      ['north must be a number'],
    ]);
    const long = mapped({ match: { tag: 'N' } }, { nats: { subject: 'scada.p', match: { tag: 7 } } });
    for (const tag of ['N', '7', 'other', { toString: 1 }]) long.receive('scada.p', { time, tag, value: 5 });
    expect([long.samples(), long.reasons()]).toEqual([
      [
        [0, 0, 5],
        [1, 0, 5],
      ],
      [],
    ]);
  });

  test.each([
    [{}, '2024-01-15 01:00', /with an offset/],
    [{ timezone: 'Europe/Oslo' }, '2023-10-29 02:30', /repeat or skip/],
    [{ timezone: 'Europe/Oslo' }, '2023-03-26 02:30', /repeat or skip/],
  ])('a local time is never guessed at: %j %s', (nats, local, reason) => {
    const { receive, reasons } = mapped(nats);
    receive('scada.p', { time: local, value: 1 });
    expect(reasons()).toEqual([expect.stringMatching(reason)]);
  });

  test.each([
    [{ subject: 'scada.*' }, /load.a.nats.subject: must be one NATS subject/],
    [{ subject: '$JS.API.INFO' }, /site's own subjects/],
    [{ subject: 'hydrotwin.s.plan.run' }, /site's own subjects/],
    [{ unit: 'cfs' }, /load.a.nats.unit: unknown unit "cfs"; .*kWh/],
    [{ unit: 'mW' }, /load.a.nats.unit: unknown unit "mW"; did you mean "MW"/],
  ])('%j is refused with the scenario', (nats, message) => expect(() => mapped(nats)).toThrow(message));

  test.each([
    [['a.b.c'], 'a.b.c'],
    [['a.x.c', 'a.y.c'], 'a.*.c'],
    [['a.x', 'a.x.c'], 'a.>'],
    [['a', 'b.c'], '>'],
  ])('%j are copied through the filter %s', (subjects, filter) =>
    expect(commonFilter(subjects)).toBe(filter),
  );
});

test('an inbox comes back whole from its state', () => {
  const { inbox, receive, reopened } = opened();
  for (const minute of [0, 1, 2, 3, 4, 5, 5])
    receive('.load.a', sampleAt(START + minute * MINUTE, minute / 3));
  receive('.volume.p', sampleAt(at(1)));
  receive('.load.b', sampleAt(at(100)));
  inbox.take();
  receive('.load.b', sampleAt(at(-24)));
  expect(reopened().state).toEqual(inbox.state);
  expect(reopened().buffer.size).toBe(7);
});
