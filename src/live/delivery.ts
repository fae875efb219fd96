import type { ResumableSink } from '../metrics/sink.js';
import type { Results } from '../results/results.js';
import { ServiceError } from '../support/errors.js';
import type { Log } from '../support/log.js';
import type { Journal } from './journal.js';

/** How far a sink has come. It may lag the truth, since to write results again is to write the same. */
interface Cursor {
  readonly target: string;
  readonly next: number;
  readonly mark?: unknown;
}

/** Frames in one write. */
const BATCH = 24;

/** Carries a run's results from the journal to one sink, at that sink's own pace. */
export class Delivery {
  private constructor(
    readonly name: string,
    readonly sink: ResumableSink,
    private readonly journal: Journal,
    /** The number of the first results that the sink lacks. */
    public next: number,
  ) {}

  /** A sink that is new to the run gets all that the journal still has. */
  static async open(name: string, sink: ResumableSink, journal: Journal, log: Log): Promise<Delivery> {
    const cursor = await journal.note<Cursor>(`sink.${name}`);
    const wanted = cursor?.target === sink.target && (await sink.resume(cursor.mark)) ? cursor.next : 0;
    if (wanted < journal.first)
      log.warn(
        { sink: name, frames: journal.first - wanted },
        'the oldest results are no longer kept, so this sink will lack them',
      );
    return new Delivery(name, sink, journal, Math.max(wanted, journal.first));
  }

  get waiting(): number {
    return this.journal.end - this.next;
  }

  /** Delivers results as they come. After `last`, it ends once none are left. */
  async run(last: AbortSignal): Promise<void> {
    const { name, sink, journal } = this;
    while (this.waiting > 0 || !last.aborted) {
      if (this.waiting === 0) {
        await journal.grown(last);
        continue;
      }
      const count = Math.min(BATCH, this.waiting);
      const batch = await Promise.all(
        Array.from({ length: count }, (_, i) => journal.results(this.next + i)),
      );
      if (batch.includes(undefined))
        throw new ServiceError(
          `results of the run "${journal.run}" are gone from NATS before the ${name} sink had them; restore the bucket, or begin a new --run`,
        );
      await sink.write(batch as Results[]);
      const cursor: Cursor = { target: sink.target, next: this.next + count, mark: sink.mark };
      await journal.setNote(`sink.${name}`, cursor);
      this.next = cursor.next;
    }
  }
}
