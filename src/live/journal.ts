import { EventEmitter, once } from 'node:events';
import type { Results } from '../results/results.js';
import type { Link } from '../streams/nats/connection.js';
import { slug } from '../streams/nats/subjects.js';
import { InputError, ServiceError } from '../support/errors.js';
import { DAY, isoTime, SAMPLE } from '../support/time.js';
import {
  CHECKPOINT_VERSION,
  type Checkpoint,
  type Effects,
  type Owner,
  type RunState,
} from './checkpoint.js';
import { becomeOwner, refuseIfAlive } from './ownership.js';
import type { Store } from './store.js';
import { fromVersion1, type Version1 } from './version-1.js';

/** Results stay this long after their delivery, so that a new sink gets the last week. */
const KEPT = (7 * DAY) / SAMPLE;
const PURGE_EVERY = 12;

function keyOf(run: string, part: string): string {
  return `run.${slug(run)}.${part}`;
}

async function readCheckpoint(store: Store, run: string): Promise<[Checkpoint | undefined, number]> {
  const key = keyOf(run, 'checkpoint');
  const entry = await store.get<Checkpoint | Version1>(key);
  if (!entry) return [undefined, await store.revision(key)];
  if (entry.value.version === CHECKPOINT_VERSION) return [entry.value as Checkpoint, entry.revision];
  if (entry.value.version === 1) return [fromVersion1(entry.value as Version1), entry.revision];
  throw new InputError(
    `the checkpoint of the run "${run}" has version ${entry.value.version}, and this release reads up to ${CHECKPOINT_VERSION}; upgrade, or begin a new run with --run`,
  );
}

/** The run of a command that names none: the one that it began before, unless that has done all up to `to`. */
export async function defaultRun(store: Store, start: number, to: number): Promise<string> {
  const key = `default.${start}`;
  for (;;) {
    const last = await store.get<string>(key);
    if (last) {
      const [saved] = await readCheckpoint(store, last.value);
      if (!saved?.finished || saved.inbox.buffer.next < to) return last.value;
    }
    const run = `shadow-${isoTime(Date.now())}`;
    if (await store.put(key, run, last?.revision ?? (await store.revision(key)))) return run;
  }
}

/**
 * A run's checkpoint, and its results in order. One write holds the state together with its effects, and succeeds
 * only on the revision that this process last saw. So a frame has one outcome, whoever else may be running.
 */
export class Journal {
  /** The numbers of the first results that are kept, and of the next to come. */
  first: number;
  end: number;
  private purged = 0;
  private readonly events = new EventEmitter();

  private constructor(
    private readonly store: Store,
    readonly run: string,
    private readonly owner: Owner,
    private revision: number,
    saved?: Checkpoint,
  ) {
    this.first = saved?.results.first ?? 0;
    this.end = saved?.results.end ?? 0;
  }

  /** Refuses a run that another process has. This one has it from its first commit on. */
  static async open(link: Link, store: Store, run: string): Promise<[Journal, Checkpoint?]> {
    const [saved, revision] = await readCheckpoint(store, run);
    if (saved) await refuseIfAlive(link, saved.owner, run);
    const journal = new Journal(store, run, becomeOwner(link), revision, saved);
    if (saved?.effects.results) await journal.file(saved.results.end - 1, saved.effects.results);
    return [journal, saved];
  }

  async commit(state: RunState, effects: Effects): Promise<void> {
    const { owner, first } = this;
    const end = this.end + Number(effects.results !== undefined);
    const checkpoint: Checkpoint = {
      ...state,
      version: CHECKPOINT_VERSION,
      owner,
      results: { first, end },
      effects,
    };
    const revision = await this.store.put(this.key('checkpoint'), checkpoint, this.revision);
    if (revision === undefined) throw this.lost();
    this.revision = revision;
    if (effects.results) await this.file(end - 1, effects.results);
    this.end = end;
    this.events.emit('grown');
    if (first >= this.purged + PURGE_EVERY) await this.purgeBefore(first);
  }

  async checkOwner(): Promise<void> {
    if ((await this.store.revision(this.key('checkpoint'), this.revision)) !== this.revision)
      throw this.lost();
  }

  /** Resolves at the next commit, or at the signal. */
  async grown(signal: AbortSignal): Promise<void> {
    await once(this.events, 'grown', { signal }).catch(() => undefined);
  }

  results(index: number): Promise<Results | undefined> {
    return this.store.known<Results>(this.key(`results.${index}`));
  }

  /** From the next commit on, lets go of results that are over a week old, if every sink has all before `delivered`. */
  trim(delivered: number): void {
    this.first = Math.max(this.first, Math.min(delivered, this.end - KEPT));
  }

  /** A note that need not change together with the checkpoint. */
  async note<Value>(name: string): Promise<Value | undefined> {
    return (await this.store.get<Value>(this.key(name)))?.value;
  }

  async setNote(name: string, value: unknown): Promise<void> {
    await this.store.put(this.key(name), value);
  }

  private key(part: string): string {
    return keyOf(this.run, part);
  }

  /** Results are written once, so that their revisions stay in their order. */
  private async file(index: number, results: Results): Promise<void> {
    await this.store.put(this.key(`results.${index}`), results, 0);
  }

  private async purgeBefore(index: number): Promise<void> {
    const last = await this.store.revision(this.key(`results.${index - 1}`));
    if (last > 0) await this.store.purge(this.key('results'), last + 1);
    this.purged = index;
  }

  private lost(): ServiceError {
    return new ServiceError(
      `another process has taken over the run "${this.run}", or its checkpoint was removed; this one stops, and has changed nothing since`,
    );
  }
}
