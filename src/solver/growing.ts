// Typed arrays that grow. They are two classes, and not one generic, so that the engine compiles each for its own type.

const FIRST_SIZE = 4096;

export class Floats {
  items = new Float64Array(FIRST_SIZE);
  length = 0;

  /** Returns the new item's position. */
  push(value: number): number {
    if (this.length === this.items.length) {
      const old = this.items;
      this.items = new Float64Array(4 * old.length);
      this.items.set(old);
    }
    this.items[this.length] = value;
    return this.length++;
  }

  copy(): Float64Array {
    return this.items.slice(0, this.length);
  }
}

export class Integers {
  items = new Int32Array(FIRST_SIZE);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const old = this.items;
      this.items = new Int32Array(4 * old.length);
      this.items.set(old);
    }
    this.items[this.length++] = value;
  }

  copy(): Int32Array {
    return this.items.slice(0, this.length);
  }
}
