import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { KV, PubAck } from 'nats';
import type { Scenario } from '../scenario/scenario.js';
import type { Link } from '../streams/nats/connection.js';
import { provision, warnIfAlone } from '../streams/nats/provision.js';
import { isFull, REFUSAL, reasonOf, refusal, unless } from '../streams/nats/refusals.js';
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
/**
 * The bytes that a write leaves free in a limited bucket. NATS 2.9 takes a message that only nearly fits, and then drops
 * the oldest one. A short note leaves less, so that a sink can still record its progress when results no longer fit.
 */
const LEFT_FREE = { byNote: 1024, byOthers: 4096 };
const NOTE_BYTES = 1024;

function bucketOf({ name }: Scenario): string {
  return `hydrotwin-${slug(name)}`;
}

/** Values of any size in the scenario's key-value bucket, as compressed JSON. */
export class Store {
  /** Is called when the bucket is full. Returns whether it removed anything. */
  makeRoom: () => Promise<boolean> = async () => false;

  private constructor(
    private readonly link: Link,
    private readonly kv: KV,
    readonly bucket: string,
    /** The most bytes under one key. */
    private readonly room: number,
    private isLimited: boolean,
  ) {}

  /** The scenario's bucket if it exists, for reading. Nothing is created or changed. */
  static async existing(link: Link, scenario: Scenario): Promise<Store | undefined> {
    const bucket = bucketOf(scenario);
    if ((await link.holdersOf(`$KV.${bucket}.>`)).length === 0) return undefined;
    const kv = await link.client.views.kv(bucket, { bindOnly: true, allow_direct: false });
    return new Store(link, kv, bucket, 0, false);
  }

  /** A new bucket gets as many replicas as the scenario's stream has. */
  static async open(link: Link, scenario: Scenario, stream: string): Promise<Store> {
    const bucket = bucketOf(scenario);
    const kv = await provision(
      link,
      `open the bucket ${bucket}`,
      // A direct read may come from a replica that lags.
      ({ replicas, maxBytes }) =>
        link.client.views.kv(bucket, { history: 1, replicas, max_bytes: maxBytes, allow_direct: false }),
      (await link.streamInfo(stream)).config.num_replicas,
    );
    await warnIfAlone(link, `KV_${bucket}`);
    const { max_bytes: limit } = (await link.streamInfo(`KV_${bucket}`)).config;
    return new Store(link, kv, bucket, (await link.roomIn(`KV_${bucket}`)) - HEADER_BYTES, limit > 0);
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

  /** The keys that match a pattern with wildcards. */
  async keys(pattern: string): Promise<string[]> {
    const prefix = this.subjectOf('');
    const { state } = await this.link.persist(`list ${pattern}`, () =>
      this.link.manager.streams.info(`KV_${this.bucket}`, { subjects_filter: prefix + pattern }),
    );
    return Object.keys(state.subjects ?? {}).map((subject) => subject.slice(prefix.length));
  }

  /** Removes what was written under `key` before that revision. */
  async purge(key: string, before: number): Promise<void> {
    // Nothing lies before the first revision, and NATS would take that as no limit at all.
    if (before > 1) await this.erase(`${key}.>`, before);
  }

  /** Removes a key with its parts, as if it had never been written. */
  async remove(key: string): Promise<void> {
    for (const pattern of [`${key}.>`, key]) await this.erase(pattern);
  }

  private subjectOf(key: string): string {
    return `$KV.${this.bucket}.${key}`;
  }

  private async erase(pattern: string, before?: number): Promise<void> {
    const request = { filter: this.subjectOf(pattern), seq: before };
    await this.link.persist(`purge ${pattern}`, () =>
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

  private async hasRoomFor(bytes: number): Promise<boolean> {
    if (!this.isLimited) return true;
    const { config, state } = await this.link.manager.streams.info(`KV_${this.bucket}`);
    return config.max_bytes <= 0 || state.bytes + bytes <= config.max_bytes;
  }

  /** One attempt, with room made as needed. Returns nothing if the key's revision is not the expected one. */
  private async send(key: string, bytes: Buffer, expected?: number): Promise<PubAck | undefined> {
    const options = { expect: { lastSubjectSequence: expected } };
    const isNote = expected === undefined && bytes.length < NOTE_BYTES;
    let reason = 'the bucket is full';
    do {
      try {
        if (await this.hasRoomFor(bytes.length + LEFT_FREE[isNote ? 'byNote' : 'byOthers']))
          return await this.link.store(this.subjectOf(key), bytes, options);
      } catch (error) {
        if (!isFull(error)) return unless(REFUSAL.wrongRevision)(error);
        [this.isLimited, reason] = [true, reasonOf(error)];
      }
    } while (await this.makeRoom());
    throw refusal(
      503,
      REFUSAL.notStored,
      `${reason}, and no delivered results are left to remove; raise max_bytes of the stream KV_${this.bucket} or the account's max_file, purge the keys of old runs, or mend the sink that results wait for`,
    );
  }

  private async write(key: string, bytes: Buffer, expected?: number): Promise<number | undefined> {
    const { link } = this;
    const attempt = async (): Promise<number | 'taken' | 'unclear'> => {
      const stored = await link.persist(`store ${key}`, () => this.send(key, bytes, expected));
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
