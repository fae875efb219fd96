export interface Measurement {
  readonly value: number;
  /** Interpolated across a gap. It is scored, but no forecast learns from it, since it knows what came after. */
  readonly filled?: boolean;
}

export interface SampleEvent extends Measurement {
  readonly type: 'sample';
  /** The position in `scenario.series`. */
  readonly series: number;
  readonly time: number;
}

/** Says that it is now `time`, and that everything sent so far has been passed on. */
export interface ClockEvent {
  readonly type: 'clock';
  readonly time: number;
}

export type StreamEvent = SampleEvent | ClockEvent;

/** All series over one 5-minute sample, in the order of `scenario.series`. */
export interface Frame {
  readonly time: number;
  readonly measurements: readonly (Measurement | undefined)[];
}
