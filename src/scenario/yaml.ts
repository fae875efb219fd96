// Parses YAML within the limits, in time and memory that are proportional to the text.
import {
  CORE_SCHEMA,
  constructFromEvents,
  defineMappingTag,
  defineScalarTag,
  defineSequenceTag,
  EVENT_ID,
  type Event,
  getScalarValue,
  mapTag,
  mergeTag,
  parseEvents,
  realMapTag,
  seqTag,
  type TagDefinition,
  YAML11_SCHEMA,
  YAMLException,
} from 'js-yaml';
import { CST, Lexer } from 'yaml';
import { InputError, messageOf } from '../support/errors.js';
import { LIMITS } from '../support/limits.js';

/** A tag that the schema does not know, such as Python's `!!python/tuple`, is passed over. */
const ANY_TAG = [
  defineScalarTag('', { matchByTagPrefix: true, resolve: (text) => text, identify: () => false }),
  defineSequenceTag('', { ...seqTag, matchByTagPrefix: true }),
  defineMappingTag('', { ...mapTag, matchByTagPrefix: true }),
];
/** A text counts as one value for each so many characters, since it is checked anew wherever an alias repeats it. */
const TEXT_PER_VALUE = 100;
const TOO_DEEP = `nested more than ${LIMITS.yamlDepth} levels deep, which is the limit`;
const BAD_INDENT = 'deficient indentation';
/** Our words for those of the parser's errors that users often meet. */
const PLAINER: Record<string, string> = {
  'duplicated mapping key': 'the keys of a map must be unique; remove one of the two',
  [BAD_INDENT]: 'a bracket or a quote above is not closed, or this line must be indented further',
};

/**
 * The same lines without two things that people write and the parser takes for bad indentation: a tab between the
 * entries of a bracket, and a closing bracket in the column of its key. A lexer tells these from the text of a value.
 */
function respaced(text: string): string {
  const tokens: string[] = [];
  let opensLine = true;
  for (const token of new Lexer().lex(text)) {
    if (token === CST.DOCUMENT || token === CST.SCALAR || token === CST.FLOW_END) continue;
    const isSpace = /^[ \t]*$/.test(token);
    if (opensLine && (token === ']' || token === '}')) tokens.push(' ');
    tokens.push(isSpace && !opensLine ? ' '.repeat(token.length) : token);
    if (!isSpace) opensLine = token.endsWith('\n');
  }
  return tokens.join('');
}

/** Where an event stands in the text. An empty value stands nowhere. */
function offsetOf(event: Event): number | undefined {
  if ('start' in event) return event.start;
  if (event.type === EVENT_ID.ALIAS) return event.anchorStart;
  return event.type === EVENT_ID.SCALAR && event.valueStart >= 0 ? event.valueStart : undefined;
}

export class YamlText {
  /** The document's start, then each value in the order of the text. A list or a map lasts until its POP. */
  private readonly events: Event[];
  /** For the lists and maps that an error has led into, by the index of their event. */
  private readonly entries = new Map<number, Map<string, number>>();

  constructor(
    private readonly file: string,
    private text: string,
  ) {
    this.checkCount();
    this.events = this.reported(() => this.parse());
    this.checkEvents();
  }

  value(): unknown {
    return this.construct(mapTag) ?? null;
  }

  /** The keys of the top level as they were written. An object would put those that are whole numbers first. */
  keysInOrder(): string[] {
    const top = this.construct(realMapTag);
    return top instanceof Map ? [...top.keys()].map(String) : [];
  }

  /** The line of the key or the list's item, or of the nearest enclosing one that exists. */
  lineOf(path: readonly PropertyKey[]): number {
    let [node, offset] = [1, 0];
    for (const key of path) {
      const entry = this.entriesOf(node).get(String(key));
      if (entry === undefined) break;
      offset = offsetOf(this.events[entry]) ?? offset;
      node = this.events[node].type === EVENT_ID.MAPPING ? this.after(entry) : entry;
    }
    return this.lineAt(offset);
  }

  private parse(): Event[] {
    // The parser's depth also counts keys and plain values, so the exact limit is checked afterwards.
    const options = { maxDepth: LIMITS.yamlDepth + 3 };
    try {
      return parseEvents(this.text, options);
    } catch (error) {
      if (!(error instanceof YAMLException) || error.reason !== BAD_INDENT) throw error;
      this.text = respaced(this.text);
      return parseEvents(this.text, options);
    }
  }

  private construct(maps: TagDefinition): unknown {
    const [start] = this.events;
    const is11 =
      start?.type === EVENT_ID.DOCUMENT &&
      start.directives.some((directive) => directive.kind === 'yaml' && directive.version === '1.1');
    const schema = (is11 ? YAML11_SCHEMA : CORE_SCHEMA).withTags(ANY_TAG, mergeTag, maps);
    return this.reported(() =>
      constructFromEvents(this.events, { source: this.text, schema, maxTotalMergeKeys: -1 }),
    )[0];
  }

  /** Counts the marks that begin an entry, since parsing them all would take the memory that the limit guards. */
  private checkCount(): void {
    const marks = /[,[{]|[-:?](?=\s)/g;
    for (let count = 1; marks.test(this.text); count++)
      if (count > LIMITS.yamlValues)
        throw this.errorAt(marks.lastIndex, `more than ${LIMITS.yamlValues} values, which is the limit`);
  }

  /** Refuses a second document, deep nesting, and aliases that would make too much of the document. */
  private checkEvents(): void {
    /** The number of values under each anchor. It is Infinity until the anchor's list or map has ended. */
    const sizes = new Map<string, number>();
    const open: { anchor: string; valuesBefore: number }[] = [];
    let [aliases, values, offset] = [0, 0, 0];
    for (const [i, event] of this.events.entries()) {
      offset = offsetOf(event) ?? offset;
      const anchor = 'anchorStart' in event ? this.text.slice(event.anchorStart, event.anchorEnd) : '';
      let fault: string | undefined;
      if (event.type === EVENT_ID.DOCUMENT) {
        if (i > 0) fault = 'a second document begins after this line; remove it, with its ---';
      } else if (event.type === EVENT_ID.POP) {
        const closed = open.pop();
        if (closed?.anchor) sizes.set(closed.anchor, values - closed.valuesBefore);
      } else if (event.type === EVENT_ID.SCALAR) {
        const size = Math.ceil((event.valueEnd - event.valueStart) / TEXT_PER_VALUE) || 1;
        values += size;
        if (anchor) sizes.set(anchor, size);
      } else if (event.type === EVENT_ID.ALIAS) {
        values += sizes.get(anchor) ?? 1;
        if (values === Infinity) fault = `the alias *${anchor} stands within its own anchor`;
        else if (++aliases > LIMITS.yamlAliases)
          fault = `more than ${LIMITS.yamlAliases} aliases, which is the limit`;
        else if (values > LIMITS.yamlValues)
          fault = `its aliases stand for more than ${LIMITS.yamlValues} values, which is the limit`;
      } else {
        if (anchor) sizes.set(anchor, Infinity);
        if (open.push({ anchor, valuesBefore: values++ }) > LIMITS.yamlDepth) fault = TOO_DEEP;
      }
      if (fault) throw this.errorAt(offset, fault);
    }
  }

  /** The index of the event that follows a value, with all that the value holds. */
  private after(node: number): number {
    let [next, depth] = [node, 0];
    do {
      const event = this.events[next++];
      if ('start' in event) depth++;
      else if (event.type === EVENT_ID.POP) depth--;
    } while (depth > 0);
    return next;
  }

  /** The index of each key's event in a map, or of each item's in a list. Other values have no entries. */
  private entriesOf(node: number): ReadonlyMap<string, number> {
    const known = this.entries.get(node);
    if (known) return known;
    const entries = new Map<string, number>();
    this.entries.set(node, entries);
    const type = this.events[node]?.type;
    if (type !== EVENT_ID.MAPPING && type !== EVENT_ID.SEQUENCE) return entries;
    for (let at = node + 1; this.events[at].type !== EVENT_ID.POP; at = this.after(at)) {
      const event = this.events[at];
      if (type === EVENT_ID.SEQUENCE) entries.set(String(entries.size), at);
      else {
        if (event.type === EVENT_ID.SCALAR) entries.set(getScalarValue(this.text, event), at);
        at = this.after(at);
      }
    }
    return entries;
  }

  private lineAt(offset: number): number {
    let line = 1;
    for (let at = 0; at < offset; at++) if (this.text.charCodeAt(at) === 10) line++;
    return line;
  }

  private errorAt(offset: number, message: string): InputError {
    return new InputError(`${this.file}:${this.lineAt(offset)}: ${message}`);
  }

  /** Turns the parser's error into one that names the file and the line. */
  private reported<Result>(parse: () => Result): Result {
    try {
      return parse();
    } catch (cause) {
      if (!(cause instanceof YAMLException))
        throw new InputError(`${this.file}: not valid YAML: ${messageOf(cause)}`, { cause });
      const { reason, mark } = cause;
      const offset = mark?.position ?? 0;
      if (reason.includes('maxDepth')) throw this.errorAt(offset, TOO_DEEP);
      const plain = PLAINER[reason] ?? reason.slice(0, 200);
      throw this.errorAt(offset, `not valid YAML: ${plain}\n\n${mark?.snippet ?? ''}`.trimEnd());
    }
  }
}
