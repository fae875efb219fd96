// HiGHS's C API in the `highs` package. The package's own methods make a message for every number that they check, which
// takes longer than a warm LP does. So arrays are copied straight into the solver's memory here.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** What Emscripten, which builds the package, puts beside its typed methods. */
interface Runtime {
  cwrap(name: string, result: 'number', types: readonly string[]): (...args: unknown[]) => number;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
}

/** Node's types lack this global, and the browser's would bring in all of the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: object };
  Memory: new () => { readonly buffer: ArrayBuffer };
};

type Numbers = Float64Array | Int32Array;

/** An array for HiGHS to fill. */
interface Output {
  readonly into: Numbers;
}

export interface WasmApi {
  /** Calls `Highs_` + `name`. An array goes as a pointer to a copy of it, and 0 is the null pointer. */
  call(name: string, ...args: readonly (number | string | Numbers | Output)[]): number;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Numbers): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export async function loadWasmApi(): Promise<WasmApi> {
  const require = createRequire(import.meta.url);
  const module = new WebAssembly.Module(readFileSync(require.resolve('highs/runtime')));
  let memory: { readonly buffer: ArrayBuffer };
  const runtime: Runtime = await require('highs')({
    instantiateWasm(imports: object, receive: (instance: object) => void) {
      const instance = new WebAssembly.Instance(module, imports);
      [memory] = Object.values(instance.exports).filter((own) => own instanceof WebAssembly.Memory);
      receive(instance);
    },
  });

  function allocate(array: Numbers): number {
    const pointer = runtime._malloc(array.byteLength || 1);
    if (pointer === 0) throw new Error('the solver ran out of memory');
    return pointer;
  }

  return {
    call(name, ...args) {
      const pointers = new Map<number, number>();
      try {
        const passed = args.map((arg, i) => {
          if (typeof arg !== 'object') return arg;
          const pointer = allocate('into' in arg ? arg.into : arg);
          pointers.set(i, pointer);
          // The memory's buffer is replaced whenever it grows, so no view of it is kept.
          if (!('into' in arg)) new Uint8Array(memory.buffer).set(bytesOf(arg), pointer);
          return pointer;
        });
        const types = passed.map((arg) => typeof arg);
        const result = runtime.cwrap(`Highs_${name}`, 'number', types)(...passed);
        for (const [i, arg] of args.entries())
          if (typeof arg === 'object' && 'into' in arg)
            bytesOf(arg.into).set(new Uint8Array(memory.buffer, pointers.get(i), arg.into.byteLength));
        return result;
      } finally {
        for (const pointer of pointers.values()) runtime._free(pointer);
      }
    },
  };
}
