import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { z } from 'zod';
import { InputError } from '../support/errors.js';
import { readText } from '../support/text-file.js';
import { type Fault, faultList, type KeyPath, keyName } from './faults.js';
import { checkSchema } from './schema-faults.js';
import { YamlText } from './yaml.js';

/** Text that was pasted from a page has spaces that do not break. Those that lay it out become plain, and those in names stay. */
function withPlainSpaces(text: string): string {
  if (!text.includes('\u00a0')) return text;
  return text.replace(
    /^[ \u00a0-]+|(?<=(?:^[ \u00a0-]*|[{,][ \u00a0]*)[\w"][\w"-]*:|[{[,])[ \u00a0]+|\u00a0(?=[}\]#]|$)/gm,
    (spaces) => spaces.replaceAll('\u00a0', ' '),
  );
}

/** A YAML or JSON file whose errors name the file, the line and the key. */
export class SourceDocument {
  readonly value: unknown;
  readonly yaml: YamlText;

  constructor(readonly file: string) {
    const { text, encoding } = readText(file);
    if (!encoding.startsWith('utf'))
      throw new InputError(`${file}: not Unicode, so its names cannot be trusted; save it as UTF-8`);
    this.yaml = new YamlText(file, withPlainSpaces(text));
    this.value = this.yaml.value();
  }

  /** Reads `value`, which stands at `prefix` in this file. */
  parse<Schema extends z.ZodType>(schema: Schema, value: unknown, prefix: KeyPath = []): z.output<Schema> {
    const result = checkSchema(schema, value);
    if ('faults' in result) throw this.error(result.faults, prefix);
    return result.data;
  }

  /** The path of the file that a key names. */
  fileNamed(key: string, path: string): string {
    const file = isAbsolute(path) ? path : join(dirname(this.file), path);
    if (existsSync(file)) return file;
    throw this.error([
      { path: [key], message: `${file} does not exist; give the path relative to this file` },
    ]);
  }

  error(faults: readonly Fault[], prefix: KeyPath = []): InputError {
    return faultList(faults, (path) => {
      const whole = [...prefix, ...path];
      return `${this.file}:${this.yaml.lineOf(whole)}: ${keyName(whole)}`;
    });
  }
}
