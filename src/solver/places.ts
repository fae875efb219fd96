// Where in the model each column and row was made, so that an exported model can name them.

export interface Place {
  readonly part: string;
  readonly index: number;
  readonly interval: number;
}

export class Places {
  readonly columns: Place[] = [];
  readonly rows: Place[] = [];
  private current: Place = { part: '', index: 0, interval: 0 };
  /** The part has said which interval it is at. */
  private placed = false;

  part(part: string, index: number): void {
    this.current = { part, index, interval: 0 };
    this.placed = false;
  }

  at(interval: number): void {
    this.current = { ...this.current, interval };
    this.placed = true;
  }

  column(): void {
    this.columns.push(this.current);
  }

  /** A part may add its rows after it has moved on. Such a row is of the latest interval among its columns. */
  row(columns: Int32Array): void {
    const intervals = Array.from(columns, (column) => this.columns[column].interval);
    const isHere = this.placed && intervals.includes(this.current.interval);
    const latest = intervals.reduce((most, interval) => Math.max(most, interval), 0);
    this.rows.push(isHere ? this.current : { ...this.current, interval: latest });
  }
}
