import { availableParallelism } from 'node:os';
import type { BackendChoice, BackendName } from '../solver/backend.js';
import type { ScheduleResult } from './schedule.js';
import type { ScheduleRequest } from './search/scheduling.js';
import { type Scheduler, SolverProcess } from './solver-process.js';

/** Each process holds a model and a solver of its own, so more would cost more memory than they save time. */
const MOST_PROCESSES = 4;

/**
 * Schedules side by side, in the order of asking. A plan rests on its request alone, so it makes no difference
 * which process answers.
 */
export class SolverPool implements Scheduler {
  private readonly all: SolverProcess[];
  private readonly busy = new Set<SolverProcess>();
  private readonly waiting: ((solver: SolverProcess) => void)[] = [];

  constructor(choice?: BackendChoice, size = Math.min(MOST_PROCESSES, availableParallelism())) {
    this.all = Array.from({ length: size }, () => new SolverProcess(choice));
  }

  /** Starts one process per schedule, up to the pool's size, and says which back end the first one loaded. */
  start(schedules = 1): Promise<BackendName> {
    // One that fails to start is tried again when it is needed.
    for (const solver of this.all.slice(1, schedules)) solver.start().catch(() => undefined);
    return this.all[0].start();
  }

  async schedule(request: ScheduleRequest): Promise<ScheduleResult> {
    const solver =
      this.all.find((own) => !this.busy.has(own)) ??
      (await new Promise<SolverProcess>((resolve) => this.waiting.push(resolve)));
    this.busy.add(solver);
    try {
      return await solver.schedule(request);
    } finally {
      const next = this.waiting.shift();
      if (next) next(solver);
      else this.busy.delete(solver);
    }
  }

  close(): void {
    for (const solver of this.all) solver.close();
  }
}
