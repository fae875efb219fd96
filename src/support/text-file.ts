import { isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError, messageOf } from './errors.js';
import { LIMITS, megabytes } from './limits.js';

export interface TextFile {
  readonly text: string;
  readonly encoding: string;
}

/** A file that holds something other than text. */
export class NotText extends InputError {}

/** Tried in this order on a file that is not valid Unicode, which may be UTF-8 with a stray byte. */
const CODE_PAGES = [
  'windows-1252',
  'utf-8',
  'windows-1250',
  'windows-1251',
  'windows-1253',
  'windows-1254',
  'windows-1257',
  'iso-8859-2',
  'iso-8859-15',
  'macintosh',
  'cp850',
  'cp865',
  'cp437',
  'cp852',
  'cp866',
  'koi8-r',
  'shift_jis',
  'gbk',
  'big5',
  'euc-kr',
];
const CHUNK = 2 ** 20;

/** Loaded when it is first needed, which for most files is never. */
function iconv(): typeof import('iconv-lite') {
  return createRequire(import.meta.url)('iconv-lite');
}

export function isEncoding(name: string): boolean {
  return iconv().encodingExists(name);
}

/** Reads no further than the limit, also from a pipe, which has no size. `inspect` sees each piece, and may refuse it. */
export function readBytes(file: string, limit: number, inspect?: (piece: Buffer) => void): Buffer {
  let [bytes, size, handle] = [Buffer.alloc(0), 0, -1];
  try {
    handle = openSync(file, 'r');
    const stated = fstatSync(handle).size;
    // A pipe gets room for the limit, which takes no memory until it is written to.
    bytes = Buffer.allocUnsafe(stated > 0 && stated <= limit ? stated : limit + 1);
    for (let count = 1; count > 0 && Math.max(size, stated) <= limit; size += count) {
      count = readSync(handle, bytes, size, Math.min(CHUNK, bytes.length - size), null);
      inspect?.(bytes.subarray(size, size + count));
    }
    size = Math.max(size, stated);
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    const missing = (cause as NodeJS.ErrnoException).code === 'ENOENT';
    throw new InputError(`${file}: ${missing ? 'no such file; check the path' : messageOf(cause)}`, {
      cause,
    });
  } finally {
    if (handle >= 0) closeSync(handle);
  }
  if (size > limit) throw new InputError(`${file}: larger than the limit of ${megabytes(limit)}; split it`);
  return bytes.subarray(0, size);
}

/** How often each byte occurs, by its value. This tells a file's size in lines or cells before it is decoded. */
export function byteCounts(bytes: Buffer): Uint32Array {
  const counts = new Uint32Array(256);
  for (let i = 0; i < bytes.length; i++) counts[bytes[i]]++;
  return counts;
}

function unicodeOf(bytes: Buffer): string | undefined {
  const [first, second, third, fourth] = bytes;
  if (first > 0 && [0, 0xfe].includes(second) && third === 0 && fourth === 0) return 'utf-32le';
  if (first === 0 && second === 0 && fourth > 0) return 'utf-32be';
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return isUtf8(bytes) || (first === 0xef && second === 0xbb) ? 'utf-8' : undefined;
}

/** Only names depend on the code page, so it is the first in which the `sought` name stands. */
function codePageOf(bytes: Buffer, sought: string): string {
  const name = sought.normalize('NFC').toLowerCase();
  const head = bytes.subarray(0, CHUNK);
  const holds = (page: string): boolean => iconv().decode(head, page).toLowerCase().includes(name);
  return (/[^ -~]/.test(name) && CODE_PAGES.find(holds)) || CODE_PAGES[0];
}

function isBinary(text: string): boolean {
  const opening = text.slice(0, CHUNK / 16);
  return opening.replace(/[^\p{Cc}]|\s/gu, '').length > opening.length / 25;
}

/** Decodes text as editors and spreadsheets save it, with any line ending. `codePage` counts unless it is Unicode. */
export function decodeText(
  file: string,
  bytes: Buffer,
  { codePage, sought = '' }: { codePage?: string; sought?: string } = {},
): TextFile {
  const encoding = unicodeOf(bytes) ?? codePage ?? codePageOf(bytes, sought);
  const decoded = encoding === 'utf-8' ? bytes.toString() : iconv().decode(bytes, encoding);
  let end = decoded.length;
  // DOS ends a file with Ctrl-Z, and loggers pad one with zeros.
  while (decoded[end - 1] === '\0' || decoded[end - 1] === '\x1a') end--;
  let text = decoded.slice(0, end);
  if (text.includes('\0')) {
    if (isBinary(text)) throw new NotText(`${file}: not a text file; save it as CSV or .xlsx`);
    // A stray one stays visible, so that a number that holds it is refused.
    text = text.replace(/\0/g, '\uFFFD');
  }
  const lines = text.includes('\r') ? text.replace(/\r\r?\n|\r/g, '\n') : text;
  // Files that were joined keep their marks.
  return { text: lines.includes('\uFEFF') ? lines.replace(/^\uFEFF+/gm, '') : lines, encoding };
}

export function readText(file: string, limit: number = LIMITS.yamlBytes): TextFile {
  return decodeText(file, readBytes(file, limit));
}
