/** A value that the file does not give, or gives in a way that had to be interpreted. */
export interface Assumption {
  /** Absent if it holds for the whole system. */
  readonly module?: string;
  readonly key: string;
  readonly value: number | string;
  readonly reason: string;
}

/** Something in the file that the system does not hold. */
export interface Unused {
  /** The element's name. */
  readonly element: string;
  /** Such as `Metadata/ReservoirCurve`. */
  readonly type: string;
  /** Set if the rest of the element was used. */
  readonly key?: string;
  readonly reason: string;
  /** Without it, the river may run otherwise than its source says. */
  readonly matters: boolean;
}

/** The main assumptions for JulES, which the user sets. */
export interface Settings {
  /** Of each reservoir, from 0 to 1. */
  readonly fill: number;
  /** Per MWh. */
  readonly price: number;
  /** Of the file's inflow. */
  readonly inflowShare: number;
  /** Of each plant's maximum. */
  readonly minOutput: number;
  /** Such as 2024-01-15. */
  readonly date: string;
}

export const DEFAULTS = { fill: 0.6, price: 50, inflowShare: 1, minOutput: 0.2 } as const;

/** Lists a value as assumed, and returns it. */
export type Assume = <Value extends number | string>(key: string, value: Value, reason: string) => Value;

export function assumer(list: Assumption[], module?: string): Assume {
  return (key, value, reason) => {
    list.push({ ...(module !== undefined && { module }), key, value, reason });
    return value;
  };
}

export function onDate({ date }: Settings): string {
  return `the file's value on ${date} (--date)`;
}

export const NO_DIFFERENCE = 'makes no difference here';
