import { FRAMES_PER_WRITE, type ResumableSink } from '../metrics/sink.js';
import type { Results } from '../results/results.js';
import { OutputError, ServiceError } from '../support/errors.js';
import type { Log } from '../support/log.js';
import { pause } from '../support/pause.js';
import { SECOND } from '../support/time.js';
import type { Journal } from './journal.js';

const SINKS = ['folder', 'influx'] as const;

/** How far a sink has come. It may lag the truth, since to write results again is to write the same. */
interface Cursor {
  readonly target: string;
  readonly next: number;
  readonly mark?: unknown;
  /** The run was taken back to this time, and the sink has yet to remove what it holds from then on. */
  readonly forgetFrom?: number;
}

interface DeliverySettings {
  readonly journal: Journal;
  readonly log: Log;
  /** Ends the wait for a file that cannot be written. */
  readonly signal: AbortSignal;
}

/** Tells every sink that the run has had that the results after the journal's end, from `time` on, are void. */
export async function takeBackDeliveries(journal: Journal, time: number): Promise<void> {
  for (const name of SINKS) {
    const cursor = await journal.note<Cursor>(`sink.${name}`);
    if (!cursor) continue;
    const [next, forgetFrom] = [
      Math.min(cursor.next, journal.end),
      Math.min(cursor.forgetFrom ?? time, time),
    ];
    await journal.setNote(`sink.${name}`, { ...cursor, next, forgetFrom } satisfies Cursor);
  }
}

/** Carries a run's results from the journal to one sink, at that sink's own pace. */
export class Delivery {
  /** Why a file is being tried again. */
  private fileTrouble?: string;

  private constructor(
    readonly name: (typeof SINKS)[number],
    readonly sink: ResumableSink,
    private readonly settings: DeliverySettings,
    /** The number of the first results that the sink lacks. */
    public next: number,
    private forgetFrom?: number,
  ) {}

  /** A sink that is new to the run gets all that the journal still has. No sink gets again what it has had. */
  static async open(
    name: Delivery['name'],
    sink: ResumableSink,
    settings: DeliverySettings,
  ): Promise<Delivery> {
    const { journal, log } = settings;
    const saved = await journal.note<Cursor>(`sink.${name}`);
    const cursor = saved?.target === sink.target ? saved : undefined;
    if (cursor && !(await sink.resume(cursor.mark)))
      log.info({ sink: name }, 'earlier results were moved away, and are not written again');
    const wanted = cursor?.next ?? 0;
    if (wanted < journal.first)
      log.warn(
        { sink: name, frames: journal.first - wanted },
        'the oldest results are no longer kept, so this sink will lack them',
      );
    return new Delivery(name, sink, settings, Math.max(wanted, journal.first), cursor?.forgetFrom);
  }

  get waiting(): number {
    return this.settings.journal.end - this.next;
  }

  /** Why the sink takes no writes just now. */
  get trouble(): string | undefined {
    return this.fileTrouble ?? this.sink.trouble;
  }

  /** Delivers results as they come. After `last`, it ends once none are left. */
  async run(last: AbortSignal): Promise<void> {
    const { name, sink, forgetFrom } = this;
    const { journal } = this.settings;
    if (forgetFrom !== undefined) {
      await this.persist(() => sink.forget(forgetFrom));
      this.forgetFrom = undefined;
      await this.saveCursor();
    }
    while (this.waiting > 0 || !last.aborted) {
      if (this.waiting === 0) {
        await journal.grown(last);
        continue;
      }
      const count = Math.min(FRAMES_PER_WRITE, this.waiting);
      const batch = await Promise.all(
        Array.from({ length: count }, (_, i) => journal.results(this.next + i)),
      );
      if (batch.includes(undefined))
        throw new ServiceError(
          `results of the run "${journal.run}" are gone from NATS before the ${name} sink had them; restore the bucket, or begin a new --run`,
        );
      await this.persist(() => sink.write(batch as Results[]));
      // It moves first, since a full bucket may need the room of these very results to store the cursor.
      this.next += count;
      await this.saveCursor();
    }
  }

  /** Writes to the sink until its files take it. */
  async persist(write: () => Promise<void>): Promise<void> {
    const { log, signal } = this.settings;
    for (; ; await pause(SECOND, signal)) {
      try {
        await write();
        if (this.fileTrouble) log.info({}, 'the files take writes again');
        this.fileTrouble = undefined;
        return;
      } catch (error) {
        if (!(error instanceof OutputError) || signal.aborted) throw error;
        if (error.message === this.fileTrouble) continue;
        this.fileTrouble = error.message;
        log.warn({ reason: error.message }, 'a file is not taking writes; results wait in NATS');
        // Its other files may have moved on.
        await this.saveCursor();
      }
    }
  }

  private saveCursor(): Promise<void> {
    const { name, sink, next, forgetFrom } = this;
    const cursor: Cursor = { target: sink.target, next, mark: sink.mark, forgetFrom };
    return this.settings.journal.setNote(`sink.${name}`, cursor);
  }
}
