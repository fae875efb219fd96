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

/** Results stay this long after their delivery, if there is room, so that a new sink gets the last week. */
const KEPT = (7 * DAY) / SAMPLE;
const PURGE_EVERY = 12;

function keyOf(run: string, part: string): string {
  return `run.${slug(run)}.${part}`;
}

/** A run's checkpoint, if it has one, and the revision of its key. */
export async function readCheckpoint(store: Store, run: string): Promise<[Checkpoint | undefined, number]> {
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
  /** Gives the number of the first results that some sink lacks. Those before it may go when the bucket is full. */
  delivered: () => number = () => this.first;
  /** Whether results that leave a full bucket stay in memory, for `all`. */
  keepsAll = false;
  private readonly spared = new Map<number, Results>();
  private purged = 0;
  /** Writes that find the bucket full at the same moment share one call of `makeRoom`. */
  private clearing?: Promise<boolean>;
  private hasClearedFinishedRuns = false;
  private hasCommitted = false;
  /** The results in the checkpoint that was found. The last process may have died before it filed them. */
  private unfiled?: Results;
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
    this.unfiled = saved?.effects.results;
    store.makeRoom = () => {
      this.clearing ??= this.makeRoom().finally(() => {
        this.clearing = undefined;
      });
      return this.clearing;
    };
  }

  /** Refuses a run that another process has. This one has it from its first commit on, and writes nothing before. */
  static async open(link: Link, store: Store, run: string): Promise<[Journal, Checkpoint?]> {
    const [saved, revision] = await readCheckpoint(store, run);
    if (saved) await refuseIfAlive(link, saved.owner, run);
    const journal = new Journal(store, run, becomeOwner(link), revision, saved);
    // Results may have made room since the checkpoint was written.
    const filed = journal.end - Number(journal.unfiled !== undefined);
    while (journal.first < filed && !(await journal.has(journal.first))) journal.first++;
    return [journal, saved];
  }

  async commit(state: RunState, effects: Effects): Promise<void> {
    if (this.unfiled) await this.file(this.end - 1, this.unfiled);
    this.unfiled = undefined;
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
    if (!this.hasCommitted) await this.removeAfterEnd();
    this.hasCommitted = true;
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

  async results(index: number): Promise<Results | undefined> {
    if (this.unfiled && index === this.end - 1) return this.unfiled;
    return this.store.known<Results>(this.key(`results.${index}`));
  }

  /** Every result that is still to be had, without the hourly plans. */
  async all(): Promise<Results[]> {
    await this.spare(this.end);
    return [...this.spared].sort(([a], [b]) => a - b).map(([, results]) => results);
  }

  /** From the next commit on, the results from this number on are void. */
  takeBack(end: number): void {
    if (end < this.end) [this.end, this.unfiled] = [end, undefined];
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

  private async has(index: number): Promise<boolean> {
    return (await this.store.revision(this.key(`results.${index}`))) > 0;
  }

  /** Removes results that were taken back. The last goes first, so that a crash leaves the rest to be found. */
  private async removeAfterEnd(): Promise<void> {
    let index = this.end;
    while (await this.has(index)) index++;
    while (--index >= this.end) await this.store.remove(this.key(`results.${index}`));
  }

  private async spare(before: number): Promise<void> {
    for (let i = this.first; i < before; i++) {
      const results = await this.results(i);
      if (results) this.spared.set(i, { ...results, lookAhead: undefined });
    }
  }

  /** The results of finished runs go first. After that, each call removes the older half of this run's delivered ones. */
  private async makeRoom(): Promise<boolean> {
    if (!this.hasClearedFinishedRuns) {
      this.hasClearedFinishedRuns = true;
      await this.clearFinishedRuns();
      return true;
    }
    const kept = Math.ceil((this.first + Math.min(this.delivered(), this.end)) / 2);
    if (kept <= this.purged) return false;
    if (this.keepsAll) await this.spare(kept);
    this.first = Math.max(this.first, kept);
    await this.purgeBefore(kept);
    return true;
  }

  private async clearFinishedRuns(): Promise<void> {
    for (const key of await this.store.keys('run.*.checkpoint')) {
      // Another run's checkpoint may be damaged, which must not stop this one.
      const entry = await this.store.get<Checkpoint>(key).catch(() => undefined);
      if (entry?.value.finished && key !== this.key('checkpoint'))
        await this.store.purge(key.replace(/checkpoint$/, 'results'), entry.revision);
    }
  }

  /** Results are written once, so that their revisions stay in their order. */
  private async file(index: number, results: Results): Promise<void> {
    await this.store.put(this.key(`results.${index}`), results, 0);
  }

  private async purgeBefore(index: number): Promise<void> {
    const last = await this.store.revision(this.key(`results.${index - 1}`));
    if (last > 0) await this.store.purge(this.key('results'), last + 1);
    this.purged = Math.max(this.purged, index);
  }

  private lost(): ServiceError {
    return new ServiceError(
      `another process has taken over the run "${this.run}", or its checkpoint was removed; this one stops, and has changed nothing since`,
    );
  }
}
