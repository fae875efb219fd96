import type { Results } from '../results/results.js';
import { messageOf, OutputError } from '../support/errors.js';
import type { Log } from '../support/log.js';
import { FRAMES_PER_WRITE, type Sink } from './sink.js';

/** Carries a replay's results to one sink, at that sink's own pace. Those that come during a write go together in the next. */
export class WriteQueue {
  private readonly waiting: Results[] = [];
  private writing?: Promise<void>;
  private failure?: unknown;

  constructor(
    private readonly sink: Sink,
    private readonly log: Log,
  ) {}

  add(results: Results): void {
    this.waiting.push(results);
    if (this.failure) return;
    this.writing ??= this.drain().catch((error: unknown) => {
      this.failure = error;
      this.log.warn({ reason: messageOf(error) }, 'results are not being written; the replay goes on');
    });
  }

  /** Resolves once all is written. A file that failed gets a second chance, since its disk may have room by now. */
  async finish(): Promise<void> {
    await this.writing;
    if (this.failure instanceof OutputError) await this.drain();
    else if (this.failure) throw this.failure;
  }

  private async drain(): Promise<void> {
    while (this.waiting.length > 0) {
      const batch = this.waiting.slice(0, FRAMES_PER_WRITE);
      await this.sink.write(batch);
      this.waiting.splice(0, batch.length);
    }
    this.writing = undefined;
  }
}
