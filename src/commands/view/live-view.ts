import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { setPriority } from 'node:os';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dataAgeSeconds, healthOf, type Status } from '../../live/health.js';
import type { LiveRun } from '../../live/live-run.js';
import type { View } from '../../live/monitor.js';
import { routesOf } from '../../plan/routes.js';
import { alarmsOf } from '../../report/alarms.js';
import type { LiveStatus } from '../../report/live-status.js';
import type { BackendName } from '../../solver/backend.js';
import { pause } from '../../support/pause.js';
import { MINUTE, SECOND } from '../../support/time.js';
import { checkMinutes, tableFile, USUAL_MINUTES } from '../../table/table-text.js';
import { type Answer, FRAMES_SHOWN, type Request } from './messages.js';

const MAIN = fileURLToPath(new URL(`./main${extname(fileURLToPath(import.meta.url))}`, import.meta.url));
/** When NATS is slower than this, the page shows the frames that it has. */
const PATIENCE = 5 * SECOND;
/** The process ends when nobody has asked for a new page for this long. */
const IDLE = 30 * MINUTE;
const LOWEST_PRIORITY = 19;

/** A process that writes pages, and how far it has been told. */
interface Writer {
  readonly child: ChildProcess;
  readonly ended: AbortSignal;
  readonly idle: NodeJS.Timeout;
  /** The number of the first results that it lacks. */
  next: number;
  feeding?: Promise<void>;
}

/**
 * The report of a run's last day. It is written by a process of its own, at the lowest priority and only while somebody
 * looks, so that no step waits for it.
 */
export class LiveView implements View {
  private writer?: Writer;
  private last?: { readonly key: string; readonly page: string };
  /** As of the frame that ended at `time`. */
  private alarms?: { readonly time: number; readonly texts: readonly string[] };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly live: LiveRun,
    private readonly backend: BackendName,
    private readonly gap: number,
  ) {}

  /** One at a time, so that many readers cost no more than one. */
  page(isLast = false): Promise<string> {
    const page = this.queue.then(() => this.write(isLast));
    this.queue = page.catch(() => undefined);
    return page;
  }

  table(minutes = USUAL_MINUTES): Iterable<string> | undefined {
    checkMinutes('minutes', minutes);
    const { scenario, twin, next } = this.live;
    const plan = twin.schedules[0].standing?.plan;
    return (
      plan &&
      tableFile(plan, { minutes, timezone: scenario.timezone, routes: routesOf(scenario.system), from: next })
    );
  }

  status(status: Status): LiveStatus {
    const [now, time] = [Date.now(), status.next];
    const { status: state, failures, warnings } = healthOf(status, now);
    if (this.alarms?.time !== time) {
      const { scenario, totals, twin } = this.live;
      const texts = alarmsOf(scenario, time, totals.summary().shortfalls, twin.schedules[0].standing?.plan);
      this.alarms = { time, texts };
    }
    const ageSeconds = dataAgeSeconds(status, now);
    return { state, reasons: [...failures, ...warnings], alarms: this.alarms.texts, time, ageSeconds };
  }

  close(): void {
    this.writer?.child.kill('SIGKILL');
  }

  private async write(isLast: boolean): Promise<string> {
    const { live, backend, gap } = this;
    const { journal } = live;
    const keyOf = (end: number): string => JSON.stringify([end, isLast]);
    if (this.last?.key === keyOf(journal.end)) return this.last.page;
    const writer = this.writer ?? this.start();
    writer.idle.refresh();
    if (isLast) await writer.feeding;
    const {
      twin: { schedules, cuts },
      scenario,
      next,
    } = live;
    if (!writer.feeding) {
      writer.feeding = this.feed(writer, journal.end).finally(() => {
        writer.feeding = undefined;
      });
      const fed = new AbortController();
      await Promise.race([writer.feeding, pause(PATIENCE, fed.signal)]).finally(() => fed.abort());
    }
    const key = keyOf(writer.next);
    if (this.last?.key === key) return this.last.page;
    const plan = isLast ? undefined : schedules[0].standing?.plan;
    const now = { scenario, backend, gap, run: journal.run, next, cuts: cuts?.cuts, plan };
    writer.child.send({ now } satisfies Request);
    const [answer] = (await once(writer.child, 'message', { signal: writer.ended })) as [Answer];
    if ('error' in answer) throw new Error(answer.error);
    this.last = { key, page: answer.page };
    return answer.page;
  }

  /** Frame by frame, so that the twin has its turn in between. */
  private async feed(writer: Writer, end: number): Promise<void> {
    const { journal } = this.live;
    for (
      writer.next = Math.max(writer.next, journal.first, end - FRAMES_SHOWN);
      writer.next < end;
      writer.next++
    ) {
      const results = await journal.results(writer.next);
      if (writer.ended.aborted) return;
      if (results) writer.child.send({ frame: { ...results, lookAhead: undefined } } satisfies Request);
    }
  }

  private start(): Writer {
    const child = fork(MAIN, {
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      execArgv: MAIN.endsWith('.ts') ? ['--import', 'tsx'] : [],
    });
    const ended = new AbortController();
    const idle = setTimeout(() => child.kill('SIGKILL'), IDLE).unref();
    const forget = (): void => {
      clearTimeout(idle);
      ended.abort();
      if (this.writer?.child === child) this.writer = undefined;
    };
    child.on('exit', forget).on('error', forget);
    if (child.pid !== undefined) setPriority(child.pid, LOWEST_PRIORITY);
    this.writer = { child, ended: ended.signal, idle, next: 0 };
    return this.writer;
  }
}
