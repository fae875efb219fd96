import { type ChildProcess, fork } from 'node:child_process';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BackendChoice, BackendName } from '../solver/backend.js';
import { InputError, messageOf } from '../support/errors.js';
import { RecentPlans } from './recent-plans.js';
import type { Schedule, ScheduleResult } from './schedule.js';
import type { ScheduleRequest } from './search/scheduling.js';
import type { WorkerMessage } from './worker.js';

export { DEFAULT_GAP } from './search/policy.js';

export interface Scheduler {
  schedule(request: ScheduleRequest): Promise<ScheduleResult>;
}

/** Asks once more if the solver was lost. */
export async function scheduleInsisting(
  scheduler: Scheduler,
  request: ScheduleRequest,
): Promise<ScheduleResult> {
  const result = await scheduler.schedule(request);
  return result.status === 'failed' && result.lost ? scheduler.schedule(request) : result;
}

/** `.ts` when the program runs from its source. */
const EXTENSION = extname(fileURLToPath(import.meta.url));
const WORKER = fileURLToPath(new URL(`./worker${EXTENSION}`, import.meta.url));
/** HiGHS can overrun its time limit. This much later, the process is killed. */
const GRACE_SECONDS = 5;
const START_SECONDS = 60;
const LONGEST_TIMER = 2 ** 31 - 1;

/** Resolves with the first message that `until` accepts, and rejects if the process fails first. */
function listen<Result>(
  child: ChildProcess,
  until: (message: WorkerMessage) => Result | undefined,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    function finish(settle: () => void): void {
      child.off('message', onMessage).off('exit', onExit).off('error', onError);
      settle();
    }
    function onError(error: Error): void {
      finish(() => reject(error));
    }
    function onExit(code: number | null, signal: string | null): void {
      onError(new Error(`the solver's process ended (${signal ?? `status ${code}`})`));
    }
    function onMessage(message: WorkerMessage): void {
      if (message.type === 'error') onError(new (message.input ? InputError : Error)(message.message));
      const result = until(message);
      if (result !== undefined) finish(() => resolve(result));
    }
    child.on('message', onMessage).on('exit', onExit).on('error', onError);
  });
}

/**
 * Schedules in a process of its own, one request at a time. That keeps the main thread free, and neither back end
 * could be stopped otherwise. A process that hangs or dies costs one request, and the next gets a new one.
 */
export class SolverProcess implements Scheduler {
  private child?: ChildProcess;
  private ready?: Promise<BackendName>;
  private recent = new RecentPlans();
  private closed = false;

  constructor(private readonly choice: BackendChoice = 'auto') {}

  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Starts the process unless it runs or is starting, and says which back end it loaded. */
  start(): Promise<BackendName> {
    if (!this.ready || !this.child?.connected) this.ready = this.launch();
    return this.ready;
  }

  private async launch(): Promise<BackendName> {
    const child = fork(WORKER, [this.choice], {
      execPath: process.env.HYDROTWIN_SOLVER_NODE || process.execPath,
      // Settings for V8's garbage collector. A model is many small objects that die with their request, so they should all stay
      // in the heap's young generation. A smaller one saves memory, but costs time. Collection keeps to one thread, since the
      // other cores run solvers too.
      execArgv: [
        '--min-semi-space-size=32',
        '--max-semi-space-size=32',
        '--no-allocation-site-pretenuring',
        '--single-threaded-gc',
        ...(EXTENSION === '.ts' ? ['--import', 'tsx'] : []),
      ],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.recent = new RecentPlans();
    this.child = child.on('error', () => undefined);
    try {
      return await listen(child, (message) => (message.type === 'ready' ? message.backend : undefined));
    } catch (error) {
      this.kill();
      throw error;
    }
  }

  async schedule(request: ScheduleRequest): Promise<ScheduleResult> {
    if (this.closed) throw new Error('the solver is closed');
    let interim: Schedule | undefined;
    let overran = false;
    let timer: NodeJS.Timeout | undefined;
    const allow = (seconds: number): void => {
      clearTimeout(timer);
      timer = setTimeout(
        () => {
          overran = true;
          this.kill();
        },
        Math.min(LONGEST_TIMER, seconds * 1000),
      );
    };
    try {
      allow(START_SECONDS);
      await this.start();
      const child = this.child as ChildProcess;
      allow(request.seconds + GRACE_SECONDS);
      child.send(this.recent.pack(request));
      const result = await listen(child, (message) => {
        if (message.type === 'interim') interim = message.result;
        return message.type === 'done' ? message.result : undefined;
      });
      this.recent.add(result);
      return result;
    } catch (error) {
      this.kill();
      if (overran && interim) return interim;
      const reason = overran
        ? `the solver overran its ${request.seconds} s and was stopped`
        : messageOf(error);
      return { status: 'failed', reason, timedOut: overran, lost: true };
    } finally {
      clearTimeout(timer);
    }
  }

  close(): void {
    this.closed = true;
    this.kill();
  }

  private kill(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }
}
