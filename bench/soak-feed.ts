// The soak's samples as a careless site would send them. Taken together they say what the files say.
import { setTimeout as sleep } from 'node:timers/promises';
import { HISTORY } from '../src/inputs/history.js';
import { loadScenario } from '../src/scenario/load.js';
import type { Scenario } from '../src/scenario/scenario.js';
import { readAllSeries } from '../src/streams/files/series.js';
import { Link } from '../src/streams/nats/connection.js';
import { openStream } from '../src/streams/nats/stream.js';
import { ownSubject } from '../src/streams/nats/subjects.js';
import { DAY, isoTime, SAMPLE, timesBetween } from '../src/support/time.js';

interface Message {
  /** When it is due, in the scenario's time. */
  readonly time: number;
  readonly subject: string;
  readonly payload: object | string;
}

/**
 * Lists, corrections, repeats on time and late, and messages that must be rejected. The inflow comes last in each
 * frame, so that the frame is still open when its load is corrected.
 */
function* messagesOf(scenario: Scenario, random: () => number): Generator<Message> {
  const { start, end = start } = scenario;
  const [load, inflow] = readAllSeries(scenario, start, end).map((series, i) => ({
    subject: ownSubject(scenario, scenario.series[i].kind, scenario.series[i].id),
    values: series?.values ?? new Map<number, number>(),
  }));
  const first = Math.max(start - HISTORY, Math.min(...load.values.keys()));
  for (let time = first, to = first; time < end; time = to) {
    to = Math.min(end, time + SAMPLE * (time < start ? 12 : random() < 0.05 ? 6 : 1));
    const stretch = ({ subject, values }: typeof load, from = time, error = 0): Message => {
      const list = timesBetween(from, from + to - time).map((own) => (values.get(own) as number) + error);
      const content = list.length > 1 ? { stepMinutes: 5, values: list } : { value: list[0] };
      return { time, subject, payload: { time: isoTime(from), ...content } };
    };
    if (random() < 0.2) yield stretch(load, time, 25);
    do yield stretch(load);
    while (random() < 0.3);
    yield stretch(inflow);
    if (time >= start && random() < 0.1) yield stretch(load, time - 6 * SAMPLE);
    if (random() < 0.1) yield { ...stretch(load), payload: '{"time":' };
    const ahead = { time: isoTime(Date.now() + 30 * DAY), stepMinutes: 60, values: new Array(24).fill(1) };
    if (random() < 0.02) yield { ...stretch(load), payload: ahead };
  }
}

/** Sends them one at a time, at `speed` times real time, and waits out every fault of the servers. */
export async function soakFeed(
  file: string,
  url: string,
  { speed, random, signal }: { speed: number; random: () => number; signal: AbortSignal },
): Promise<void> {
  const [scenario, link] = [loadScenario(file), await Link.open(url)];
  signal.addEventListener('abort', () => void link.close());
  try {
    await openStream(link, scenario);
    const began = Date.now();
    for (const [i, { time, subject, payload }] of [...messagesOf(scenario, random)].entries()) {
      await sleep(Math.max(0, began + (time - scenario.start) / speed - Date.now()), undefined, { signal });
      const text = typeof payload === 'string' ? payload : JSON.stringify(payload);
      // Without an id, a paused node could store a wrong value again after its correction.
      await link.persist('store a sample', () => link.store(subject, text, { msgID: `soak-${i}` }));
    }
  } finally {
    await link.close();
  }
}
