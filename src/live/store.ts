import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { KV } from 'nats';
import type { Scenario } from '../scenario/scenario.js';
import type { Link } from '../streams/nats/connection.js';
import { provision, warnIfAlone } from '../streams/nats/provision.js';
import { REFUSAL, unless } from '../streams/nats/refusals.js';
import { slug } from '../streams/nats/subjects.js';
import { messageOf, ServiceError } from '../support/errors.js';
import { parseExact, stringifyExact } from '../support/exact-json.js';

export interface Entry<Value> {
  readonly value: Value;
  readonly revision: number;
}

/** What stands under a key whose value is too large for one message. The parts lie under the key and the hash. */
interface Manifest {
  readonly hash: string;
  readonly parts: number;
}

const HEADER_BYTES = 128;
const OPEN_BRACE = 0x7b;

/** Values of any size in the scenario's key-value bucket, as compressed JSON. */
export class Store {
  private constructor(
    private readonly link: Link,
    private readonly kv: KV,
    readonly bucket: string,
    /** The most bytes under one key. */
    private readonly room: number,
  ) {}

  /** A new bucket gets as many replicas as the scenario's stream has. */
  static async open(link: Link, scenario: Scenario, stream: string): Promise<Store> {
    const bucket = `hydrotwin-${slug(scenario.name)}`;
    const kv = await provision(
      link,
      `open the bucket ${bucket}`,
      // A direct read may come from a replica that lags.
      ({ replicas, maxBytes }) =>
        link.client.views.kv(bucket, { history: 1, replicas, max_bytes: maxBytes, allow_direct: false }),
      (await link.streamInfo(stream)).config.num_replicas,
    );
    await warnIfAlone(link, `KV_${bucket}`);
    return new Store(link, kv, bucket, (await link.roomIn(`KV_${bucket}`)) - HEADER_BYTES);
  }

  /** Zero for a key that was never written. `least` is what it is known to have reached. */
  revision(key: string, least = 0): Promise<number> {
    return this.link.settled(
      async () => (await this.link.persist(`read ${key}`, () => this.kv.get(key)))?.revision ?? 0,
      (revision) => revision >= least,
    );
  }

  /** For a key that is known to have been written, which a new leader may not have caught up with. */
  async known<Value>(key: string): Promise<Value | undefined> {
    return (await this.link.settled(() => this.get<Value>(key), Boolean))?.value;
  }

  async get<Value>(key: string): Promise<Entry<Value> | undefined> {
    for (;;) {
      const head = await this.bytes(key);
      if (!head) return undefined;
      try {
        const packed =
          head.value[0] === OPEN_BRACE ? await this.join(key, JSON.parse(head.value.toString())) : head.value;
        return { value: parseExact(gunzipSync(packed).toString()) as Value, revision: head.revision };
      } catch (cause) {
        // Its writer may have replaced it while the parts were read.
        if ((await this.revision(key)) !== head.revision) continue;
        throw new ServiceError(
          `${key} in the NATS bucket ${this.bucket} is damaged (${messageOf(cause)}); restore it, or begin a new --run`,
          { cause },
        );
      }
    }
  }

  /** Returns the new revision. With `expected`, it returns nothing instead if somebody else has written since. */
  async put(key: string, value: unknown, expected?: number): Promise<number | undefined> {
    let bytes = gzipSync(stringifyExact(value), { level: 1 });
    let firstPart: number | undefined;
    const size = this.room;
    if (bytes.length > size) {
      const manifest: Manifest = {
        hash: createHash('sha256').update(bytes).digest('hex').slice(0, 16),
        parts: Math.ceil(bytes.length / size),
      };
      for (let i = 0; i < manifest.parts; i++) {
        const revision = await this.write(
          `${key}.${manifest.hash}.${i}`,
          bytes.subarray(i * size, (i + 1) * size),
        );
        firstPart ??= revision;
      }
      bytes = Buffer.from(JSON.stringify(manifest));
    }
    const revision = await this.write(key, bytes, expected);
    if (revision !== undefined && firstPart !== undefined) await this.purge(key, firstPart);
    return revision;
  }

  /** Removes what was written under `key` before that revision. */
  async purge(key: string, before: number): Promise<void> {
    // Nothing lies before the first revision, and NATS would take that as no limit at all.
    if (before <= 1) return;
    const request = { filter: `$KV.${this.bucket}.${key}.>`, seq: before };
    await this.link.persist(`purge ${key}`, () =>
      this.link.manager.streams.purge(`KV_${this.bucket}`, request),
    );
  }

  private async bytes(key: string): Promise<Entry<Buffer> | undefined> {
    const entry = await this.link.persist(`read ${key}`, () => this.kv.get(key));
    return entry?.operation === 'PUT'
      ? { value: Buffer.from(entry.value), revision: entry.revision }
      : undefined;
  }

  private async join(key: string, { hash, parts }: Manifest): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (let i = 0; i < parts; i++)
      pieces.push((await this.bytes(`${key}.${hash}.${i}`))?.value ?? Buffer.alloc(0));
    return Buffer.concat(pieces);
  }

  private async write(key: string, bytes: Buffer, expected?: number): Promise<number | undefined> {
    const { link } = this;
    const options = { expect: { lastSubjectSequence: expected } };
    const attempt = async (): Promise<number | 'taken' | 'unclear'> => {
      const stored = await link.persist(`store ${key}`, () =>
        link.store(`$KV.${this.bucket}.${key}`, bytes, options).catch(unless(REFUSAL.wrongRevision)),
      );
      if (stored) return stored.seq;
      // An attempt whose answer was lost may have been stored, or still be on its way.
      const standing = await this.bytes(key);
      if (standing?.value.equals(bytes)) return standing.revision;
      return standing && standing.revision > (expected ?? 0) ? 'taken' : 'unclear';
    };
    const outcome = await link.settled(attempt, (answer) => answer !== 'unclear');
    return typeof outcome === 'number' ? outcome : undefined;
  }
}
