// Server-sent events for the browsers that have the live view open.
import type { ServerResponse } from 'node:http';
import { finished } from 'node:stream/promises';
import { SECOND } from '../support/time.js';

const EVERY = 2 * SECOND;

function eventText(name: string, data: object): string {
  return `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
}

/** Sends each browser the run's status every two seconds, so that silence tells it of a twin that hangs. */
export class Watchers {
  private readonly responses = new Set<ServerResponse>();
  private readonly timer = setInterval(() => this.sendStatus(), EVERY).unref();

  constructor(private readonly status: () => object) {}

  get count(): number {
    return this.responses.size;
  }

  add(response: ServerResponse): void {
    const first = eventText('status', this.status());
    // The last header asks a proxy not to hold the events back.
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-cache',
      'x-accel-buffering': 'no',
    });
    response.write(first);
    this.responses.add(response.on('close', () => this.responses.delete(response)));
  }

  /** Sends the last status and the ending, and resolves when they have gone out. */
  async end(ending: object): Promise<void> {
    clearInterval(this.timer);
    this.sendStatus();
    const text = eventText('ending', ending);
    await Promise.allSettled([...this.responses].map((response) => finished(response.end(text))));
  }

  private sendStatus(): void {
    // A browser that has stopped reading is skipped, so that nothing piles up for it.
    const ready = [...this.responses].filter((response) => !response.writableNeedDrain);
    if (ready.length === 0) return;
    try {
      const text = eventText('status', this.status());
      for (const response of ready) response.write(text);
    } catch {
      // A fault in the view must not end the run. The browsers connect again, and are then answered with the error.
      for (const response of ready) response.destroy();
    }
  }
}
