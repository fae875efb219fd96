import type { JsMsg } from 'nats';
import { catchError, defer, EMPTY, exhaustMap, filter, map, merge, mergeMap, Observable, timer } from 'rxjs';
import { messageOf, ServiceError } from '../../errors.js';
import type { Scenario } from '../../scenario/scenario.js';
import { SECOND } from '../../time.js';
import type { StreamEvent } from '../events.js';
import type { ScenarioStream } from './connection.js';
import { decodeSample, subjectOf, subjectPrefix } from './messages.js';

export type ClockKind = 'wall' | 'events';

/** A message that is no sample of the scenario. It stays in the stream. */
export interface Rejection {
  readonly subject: string;
  readonly sequence: number;
  readonly reason: string;
}

/** Every message of the stream from its first, in order, also across a lost connection. */
function messagesOf({ connection, name }: ScenarioStream): Observable<JsMsg> {
  return new Observable((subscriber) => {
    const fail = (cause: unknown): void =>
      subscriber.error(new ServiceError(`the NATS stream ${name} failed: ${messageOf(cause)}`, { cause }));
    connection.closed().then((error) => fail(error ?? 'the connection was closed'));
    connection
      .jetstream()
      .consumers.get(name)
      .then((consumer) =>
        consumer.consume({
          callback: (message) => subscriber.next(message),
          expires: 10 * SECOND,
          idle_heartbeat: 2 * SECOND,
        }),
      )
      .then((messages) => subscriber.add(() => messages.stop()), fail);
  });
}

/**
 * The scenario's samples, and a clock. The clock ticks only when the whole stream has been read, so no frame is
 * given up on while its samples wait in a backlog, or while the server is away.
 */
export function natsEvents(
  stream: ScenarioStream,
  scenario: Scenario,
  clock: ClockKind,
  onRejected: (rejection: Rejection) => void,
): Observable<StreamEvent> {
  const seriesBySubject = new Map(scenario.series.map((spec, i) => [subjectOf(scenario, spec), i]));
  const ours = (subject: string): boolean =>
    ['load', 'inflow'].some((kind) => subject.startsWith(`${subjectPrefix(scenario)}.${kind}.`));

  return defer(() => {
    let sequence = 0;
    let previous: number | undefined;
    let eventTime = -Infinity;

    function* eventsOf(message: JsMsg): Generator<StreamEvent> {
      const { subject } = message;
      const series = seriesBySubject.get(subject);
      sequence = message.seq;
      const sample =
        series === undefined
          ? 'the scenario names no such series'
          : decodeSample(message.string(), series, scenario.series[series]);
      if (typeof sample !== 'string') {
        // It takes two messages in a row to move the clock, so that one wrong year cannot end the run.
        eventTime = Math.max(eventTime, Math.min(sample.time, previous ?? -Infinity));
        previous = sample.time;
        yield sample;
      } else if (ours(subject)) {
        onRejected({ subject, sequence, reason: sample });
      }
      if (clock === 'events' && message.info.pending === 0) yield { type: 'clock', time: eventTime };
    }

    const samples = messagesOf(stream).pipe(mergeMap(eventsOf));
    if (clock === 'events') return samples;
    const ticks = timer(0, SECOND).pipe(
      exhaustMap(() => {
        const time = Date.now();
        return defer(() => stream.manager.streams.info(stream.name)).pipe(
          filter(({ state }) => state.messages === 0 || state.last_seq <= sequence),
          map((): StreamEvent => ({ type: 'clock', time })),
          catchError(() => EMPTY),
        );
      }),
    );
    return merge(samples, ticks);
  });
}
