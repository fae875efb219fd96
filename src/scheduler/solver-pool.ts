import { availableParallelism } from 'node:os';
import type { BackendChoice, BackendName } from '../solver/backend.js';
import type { ScheduleResult } from './schedule.js';
import type { ScheduleRequest } from './search/scheduling.js';
import { type Scheduler, SolverProcess } from './solver-process.js';

/** Each process holds a model and a solver of its own, so more would cost more memory than they save time. */
const MOST_PROCESSES = 4;

/**
 * Schedules side by side, in the order of asking. A process starts only when all before it are busy. A plan rests on its
 * request alone, so it makes no difference which of them answers.
 */
export class SolverPool implements Scheduler {
  private readonly all: SolverProcess[];
  private readonly busy = new Set<SolverProcess>();
  private readonly waiting: ((solver: SolverProcess) => void)[] = [];

  constructor(choice?: BackendChoice, size = Math.min(MOST_PROCESSES, availableParallelism())) {
    this.all = Array.from({ length: size }, () => new SolverProcess(choice));
  }

  /** Starts the first process, and says which back end it loaded. */
  start(): Promise<BackendName> {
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
