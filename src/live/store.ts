import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { KV } from 'nats';
import type { Scenario } from '../scenario/scenario.js';
import { apiCode, type Link } from '../streams/nats/connection.js';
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

const WRONG_REVISION = 10071;
const OPEN_BRACE = 0x7b;

/** Values of any size in the scenario's key-value bucket, as compressed JSON. */
export class Store {
  private constructor(
    private readonly link: Link,
    private readonly kv: KV,
    readonly bucket: string,
  ) {}

  /** A new bucket gets as many replicas as the scenario's stream has. */
  static async open(link: Link, scenario: Scenario, stream: string): Promise<Store> {
    const bucket = `hydrotwin-${slug(scenario.name)}`;
    const kv = await link.persist(`open the bucket ${bucket}`, async () => {
      const { num_replicas: replicas } = (await link.manager.streams.info(stream)).config;
      // A direct read may come from a replica that lags.
      return link.client.views.kv(bucket, { history: 1, replicas, allow_direct: false });
    });
    return new Store(link, kv, bucket);
  }

  /** Zero for a key that was never written. */
  async revision(key: string): Promise<number> {
    return (await this.link.persist(`read ${key}`, () => this.kv.get(key)))?.revision ?? 0;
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
    const size = this.link.maxPayload;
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
    const revision = await this.link.persist(`store ${key}`, () =>
      this.link.client
        .publish(`$KV.${this.bucket}.${key}`, bytes, { expect: { lastSubjectSequence: expected } })
        .then(
          ({ seq }) => seq,
          (error: unknown) => (apiCode(error) === WRONG_REVISION ? undefined : Promise.reject(error)),
        ),
    );
    if (revision !== undefined) return revision;
    // An attempt whose answer was lost may have been stored.
    const standing = await this.bytes(key);
    return standing?.value.equals(bytes) ? standing.revision : undefined;
  }
}
