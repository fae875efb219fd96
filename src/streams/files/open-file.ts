// Opens a file into the tables that it holds. Its kind is told by its first bytes, whatever it is called.
import { createRequire } from 'node:module';
import { gunzipSync } from 'node:zlib';
import type AdmZip from 'adm-zip';
import { InputError, messageOf } from '../../support/errors.js';
import { LIMITS, megabytes } from '../../support/limits.js';
import { decodeText, readBytes, type TextFile } from '../../support/text-file.js';
import { isJson, jsonTable } from './documents/json.js';
import { isXml, marketDocumentTable } from './documents/market-document.js';
import { parseTable, type Table } from './tables/table.js';
import { sheetsOf } from './tables/workbook.js';

/** A file, a member of an archive or a sheet. It is unpacked only when its table is asked for. */
export interface Part {
  readonly name: string;
  /** The names of the members and the sheet that lead to it. None for a plain file. */
  readonly inner: readonly string[];
  readonly isSheet?: boolean;
  /** A sheet has none. */
  text?(): TextFile;
  table(): Table;
}

export interface Decoding {
  readonly codePage?: string;
  readonly sought?: string;
}

/** What one file may still unpack to. */
interface Budget {
  bytes: number;
  members: number;
}

const GZIP = Buffer.from([0x1f, 0x8b]);
const ZIP = Buffer.from('PK\x03\x04', 'latin1');
const OLD_OFFICE = Buffer.from([0xd0, 0xcf, 0x11, 0xe0]);

function tooLarge(name: string, limit: number): InputError {
  return new InputError(`${name}: unpacks to more than the limit of ${megabytes(limit)}; split it`);
}

function unpacked<Result>(name: string, unpack: () => Result): Result {
  try {
    return unpack();
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE')
      throw tooLarge(name, LIMITS.tableBytes);
    throw new InputError(`${name}: cannot be unpacked (${messageOf(cause)}); download it again`, { cause });
  }
}

function spend(name: string, budget: Budget, bytes: number): void {
  budget.bytes -= bytes;
  if (budget.bytes < 0) throw tooLarge(name, LIMITS.archiveBytes);
}

/** Ways to read each member, by name. No member unpacks to more than it states, so the limits are checked on that. */
function membersOf(name: string, bytes: Buffer, budget: Budget): Map<string, () => Buffer> {
  const Zip: typeof AdmZip = createRequire(import.meta.url)('adm-zip');
  const zip = unpacked(name, () => new Zip(bytes));
  budget.members -= zip.getEntryCount();
  if (budget.members < 0)
    throw new InputError(
      `${name}: holds more than ${LIMITS.archiveMembers} files, which is the limit; split it`,
    );
  const entries = unpacked(name, () => zip.getEntries()).filter(
    ({ isDirectory, entryName }) => !isDirectory && !/(^|\/)(__MACOSX\/|\.[^./])/.test(entryName),
  );
  for (const { entryName, header } of entries) {
    if (header.size > LIMITS.tableBytes) throw tooLarge(`${name}/${entryName}`, LIMITS.tableBytes);
    spend(name, budget, Math.max(header.size, header.compressedSize));
  }
  entries.sort((a, b) => a.entryName.localeCompare(b.entryName, 'en', { numeric: true }));
  return new Map(
    entries.map((entry) => [
      entry.entryName,
      () => unpacked(`${name}/${entry.entryName}`, () => entry.getData()),
    ]),
  );
}

function tableIn(name: string, file: TextFile): Table {
  if (isJson(file.text)) return jsonTable(name, file);
  return isXml(file.text) ? marketDocumentTable(name, file) : parseTable(name, file);
}

function* partsIn(
  name: string,
  inner: readonly string[],
  bytes: Buffer,
  decoding: Decoding,
  budget: Budget,
  depth: number,
): Generator<Part> {
  const begins = (magic: Buffer): boolean => bytes.subarray(0, magic.length).equals(magic);
  if (!begins(GZIP) && !begins(ZIP)) {
    if (begins(OLD_OFFICE) && inner.length === 0)
      throw new InputError(
        `${name}: an .xls workbook, or one with a password; save it as a plain .xlsx or CSV`,
      );
    let decoded: TextFile | undefined;
    const text = (): TextFile => {
      decoded ??= decodeText(name, bytes, decoding);
      return decoded;
    };
    yield { name, inner, text, table: () => tableIn(name, text()) };
    return;
  }
  if (depth >= LIMITS.archiveDepth)
    throw new InputError(`${name}: packed more than ${LIMITS.archiveDepth} times over, which is the limit`);
  if (begins(GZIP)) {
    const plain = unpacked(name, () => gunzipSync(bytes, { maxOutputLength: LIMITS.tableBytes }));
    spend(name, budget, plain.length);
    yield* partsIn(name, inner, plain, decoding, budget, depth + 1);
    return;
  }
  const members = membersOf(name, bytes, budget);
  if (members.has('xl/workbook.xml')) {
    for (const { sheet, table } of sheetsOf(name, members))
      yield { name: `${name}[${sheet}]`, inner: [...inner, sheet], isSheet: true, table };
  } else if (members.has('content.xml') || members.has('xl/workbook.bin')) {
    throw new InputError(`${name}: an .ods or .xlsb workbook; save it as .xlsx or CSV`);
  } else {
    for (const [member, read] of members)
      yield* partsIn(`${name}/${member}`, [...inner, member], read(), decoding, budget, depth + 1);
  }
}

/** The file's parts in the order of their names, or of its sheets. */
export function partsOf(file: string, decoding: Decoding): Iterable<Part> {
  const budget = { bytes: LIMITS.archiveBytes, members: LIMITS.archiveMembers };
  return partsIn(file, [], readBytes(file, LIMITS.tableBytes), decoding, budget, 0);
}
