// A process that prints a netCDF file's contents. HDF5's library loads only asynchronously, and a damaged file can crash it.
import { serialize } from 'node:v8';
import h5wasm from 'h5wasm/node';
import type { Contents, Variable } from './netcdf.js';

type Values = Variable['values'];

function plain(value: unknown): Values {
  if (value instanceof BigInt64Array || value instanceof BigUint64Array)
    return Float64Array.from(value, Number);
  if (ArrayBuffer.isView(value)) return Float64Array.from(value as Int8Array);
  return [value ?? []].flat().map((own) => (typeof own === 'string' ? own : Number(own)));
}

const [path, ...unread] = process.argv.slice(2);
await h5wasm.ready;
const file = new h5wasm.File(path, 'r');
if (file.file_id < 0) process.exit(1);
const contents: Contents = { attributes: new Map(), variables: new Map() };
for (const [key, { value }] of Object.entries(file.attrs))
  contents.attributes.set(key, plain(value)[0] ?? '');
for (const name of file.keys()) {
  const dataset = file.get(name);
  if (!(dataset instanceof h5wasm.Dataset)) continue;
  const isUnread = unread.includes(/_t_(.+)$/.exec(name)?.[1] ?? '');
  const units = dataset.attrs.units?.value;
  contents.variables.set(name, {
    values: isUnread ? [] : plain(dataset.value),
    units: typeof units === 'string' ? units : undefined,
  });
}
process.stdout.write(serialize(contents));
