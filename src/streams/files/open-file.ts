// Opens a file into the tables that it holds. Its kind is told by its first bytes, whatever it is called.
import { createRequire } from 'node:module';
import { constants, gunzipSync, inflateRawSync } from 'node:zlib';
import type AdmZip from 'adm-zip';
import { InputError, messageOf } from '../../support/errors.js';
import { LIMITS, megabytes } from '../../support/limits.js';
import { clamp } from '../../support/numbers.js';
import { decodeText, readBytes, type TextFile } from '../../support/text-file.js';
import { isJson } from './documents/json.js';
import { isXml } from './documents/xml.js';
import { checkTableBytes, parseTable, type Table } from './tables/table.js';
import { sheetsOf } from './tables/workbook.js';

/** A file, a member of an archive or a sheet. It is unpacked only when its table is asked for. */
export interface Part {
  readonly name: string;
  /** The names of the members and the sheet that lead to it. None for a plain file. */
  readonly inner: readonly string[];
  readonly isSheet?: boolean;
  /** A sheet has none. */
  text?(): TextFile;
  /** Of a sheet, or of a text with delimiters. */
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

/** A file or a member of an archive, which need not be unpacked to tell its kind. */
interface Content {
  /** At least its first few bytes. */
  head(): Buffer;
  read(): Buffer;
}

/** Enough packed bytes for the longest table of codes, and the first bytes after it. */
const PACKED_HEAD = 512;
/** Enough bytes of a text to tell its format and its delimiter, in any encoding. */
const OPENING = 2 ** 20;
/** adm-zip makes an entry for every folder on a member's path, in quadratic time. So it is shown no slashes. */
const FLAT_NAMES: AdmZip.ZipTextDecoder = {
  encode: (name) => Buffer.from(name),
  decode: (bytes) => bytes.toString().replaceAll('/', '\\'),
};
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

function contentOf(bytes: Buffer): Content {
  return { head: () => bytes, read: () => bytes };
}

function headOf(entry: AdmZip.IZipEntry): Buffer {
  try {
    const packed = entry.getCompressedData().subarray(0, PACKED_HEAD);
    return entry.header.method === 0
      ? packed
      : inflateRawSync(packed, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    // Reading the member says what is wrong with it.
    return Buffer.alloc(0);
  }
}

/** The last bytes state the size. It may be wrong, but where it is right the result needs no joining of chunks. */
function gunzip(bytes: Buffer): Buffer {
  const stated = bytes.length < 4 ? 0 : bytes.readUInt32LE(bytes.length - 4);
  const chunkSize = clamp(stated, constants.Z_DEFAULT_CHUNK, LIMITS.tableBytes) + 1;
  return gunzipSync(bytes, { chunkSize, maxOutputLength: LIMITS.tableBytes });
}

/** The members by name. No member unpacks to more than it states, so the limits are checked on that. */
function membersOf(name: string, bytes: Buffer, budget: Budget): Map<string, Content> {
  const Zip: typeof AdmZip = createRequire(import.meta.url)('adm-zip');
  const zip = unpacked(name, () => new Zip(bytes, { decoder: FLAT_NAMES }));
  budget.members -= zip.getEntryCount();
  if (budget.members < 0)
    throw new InputError(
      `${name}: holds more than ${LIMITS.archiveMembers} files, which is the limit; split it`,
    );
  const members = unpacked(name, () => zip.getEntries())
    .map((entry) => ({ entry, path: entry.entryName.replaceAll('\\', '/') }))
    .filter(({ entry, path }) => !entry.isDirectory && !/(^|\/)(__MACOSX\/|\.[^./])/.test(path));
  for (const { entry, path } of members) {
    const { size, compressedSize } = entry.header;
    if (size > LIMITS.tableBytes) throw tooLarge(`${name}/${path}`, LIMITS.tableBytes);
    spend(name, budget, Math.max(size, compressedSize));
  }
  const { compare } = new Intl.Collator('en', { numeric: true });
  members.sort((a, b) => compare(a.path, b.path));
  return new Map(
    members.map(({ entry, path }) => [
      path,
      { head: () => headOf(entry), read: () => unpacked(`${name}/${path}`, () => entry.getData()) },
    ]),
  );
}

/** A large file that is not text, or is a table beyond the limits, is refused by its opening and its bytes. */
function textOf(name: string, bytes: Buffer, decoding: Decoding): TextFile {
  if (bytes.length > LIMITS.tableRows) {
    const { text } = decodeText(name, bytes.subarray(0, OPENING), decoding);
    if (!isJson(text) && !isXml(text)) checkTableBytes(name, bytes, text);
  }
  return decodeText(name, bytes, decoding);
}

function* partsIn(
  name: string,
  inner: readonly string[],
  content: Content,
  decoding: Decoding,
  budget: Budget,
  depth: number,
): Generator<Part> {
  const head = content.head();
  const begins = (magic: Buffer): boolean => head.subarray(0, magic.length).equals(magic);
  if (!begins(GZIP) && !begins(ZIP)) {
    if (begins(OLD_OFFICE) && inner.length === 0)
      throw new InputError(
        `${name}: an .xls workbook, or one with a password; save it as a plain .xlsx or CSV`,
      );
    let decoded: TextFile | undefined;
    const text = (): TextFile => {
      decoded ??= textOf(name, content.read(), decoding);
      return decoded;
    };
    yield { name, inner, text, table: () => parseTable(name, text()) };
    return;
  }
  if (depth >= LIMITS.archiveDepth)
    throw new InputError(`${name}: packed more than ${LIMITS.archiveDepth} times over, which is the limit`);
  const bytes = content.read();
  if (begins(GZIP)) {
    const plain = unpacked(name, () => gunzip(bytes));
    spend(name, budget, plain.length);
    yield* partsIn(name, inner, contentOf(plain), decoding, budget, depth + 1);
    return;
  }
  const members = membersOf(name, bytes, budget);
  if (members.has('xl/workbook.xml')) {
    for (const { sheet, table } of sheetsOf(name, members))
      yield { name: `${name}[${sheet}]`, inner: [...inner, sheet], isSheet: true, table };
  } else if (members.has('content.xml') || members.has('xl/workbook.bin')) {
    throw new InputError(`${name}: an .ods or .xlsb workbook; save it as .xlsx or CSV`);
  } else {
    for (const [member, own] of members)
      yield* partsIn(`${name}/${member}`, [...inner, member], own, decoding, budget, depth + 1);
  }
}

/** The file's parts in the order of their names, or of its sheets. */
export function partsOf(file: string, decoding: Decoding): Iterable<Part> {
  const content = contentOf(readBytes(file, LIMITS.tableBytes));
  const parts = (): Iterable<Part> =>
    partsIn(file, [], content, decoding, { bytes: LIMITS.archiveBytes, members: LIMITS.archiveMembers }, 0);
  // A first pass reads no table, so that archives within archives meet the limits before any time is spent.
  for (const _ of parts());
  return parts();
}
