import { readFileSync } from 'node:fs';
import { InputError, messageOf } from './errors.js';

export interface TextFile {
  readonly text: string;
  readonly encoding: string;
}

function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return Buffer.from(bytes.toString('utf8')).equals(bytes) ? 'utf-8' : 'windows-1252';
}

/** Reads a user's file as editors and spreadsheets save it: any of four encodings, any line ending. */
export function readText(file: string): TextFile {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (cause) {
    const missing = (cause as NodeJS.ErrnoException).code === 'ENOENT';
    throw new InputError(`${file}: ${missing ? 'no such file; check the path' : messageOf(cause)}`, {
      cause,
    });
  }
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes('\0')) {
    throw new InputError(`${file}: not a text file; unpack it, or save it from the spreadsheet as CSV`);
  }
  return { text: text.replace(/\r+\n|\r/g, '\n').replace(/^\uFEFF/, ''), encoding };
}
