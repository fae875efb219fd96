// Jobs and their outcomes, as compressed text in JetStream's object store.
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { nanos, type ObjectInfo, type ObjectStore } from 'nats';
import type { Link } from '../../streams/nats/connection.js';
import { provision } from '../../streams/nats/provision.js';
import { DAY } from '../../support/time.js';

const BUCKET = 'hydrotwin_backtest';
/** What a backtest that is never resumed leaves on the server goes after this long. */
export const KEPT = 7 * DAY;

export class Objects {
  private constructor(
    private readonly link: Link,
    private readonly store: ObjectStore,
  ) {}

  static async open(link: Link): Promise<Objects> {
    const store = await provision(link, `open the object store ${BUCKET}`, ({ replicas, maxBytes }) =>
      // The client passes its options' own keys on to the server, which from 2.12 refuses `replicas` as unknown.
      link.client.views.os(
        BUCKET,
        Object.assign(Object.create({ replicas }), { ttl: nanos(KEPT), max_bytes: maxBytes }),
      ),
    );
    return new Objects(link, store);
  }

  async put(name: string, text: string): Promise<void> {
    const data = await promisify(gzip)(text);
    await this.link.persist(`store ${name}`, () => this.store.putBlob({ name }, data));
  }

  async has(name: string): Promise<boolean> {
    return (await this.info(name)) !== undefined;
  }

  /**
   * Nothing, unless it is there and whole. The client's own `get` reads through a consumer and waits for ever for a
   * chunk that does not come. Deleting any object is a filtered purge, which on NATS 2.9 makes consumers skip
   * messages, so the chunks are asked for one by one.
   */
  async get(name: string): Promise<string | undefined> {
    const info = await this.info(name);
    if (!info) return undefined;
    const chunks: Uint8Array[] = [];
    for (let from = 1; chunks.length < info.chunks; ) {
      const chunk = await this.link.firstMessage(`OBJ_${BUCKET}`, from, `$O.${BUCKET}.C.${info.nuid}`);
      // It may have been replaced meanwhile.
      if (!chunk) return (await this.info(name))?.nuid === info.nuid ? undefined : this.get(name);
      chunks.push(chunk.data);
      from = chunk.seq + 1;
    }
    return promisify(gunzip)(Buffer.concat(chunks)).then(String, () => undefined);
  }

  async delete(name: string): Promise<void> {
    await this.link.persist(`delete ${name}`, () => this.store.delete(name));
  }

  private async info(name: string): Promise<ObjectInfo | undefined> {
    const info = await this.link.persist(`look for ${name}`, () => this.store.info(name));
    return info && !info.deleted ? info : undefined;
  }
}
