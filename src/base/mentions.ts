// A message that speaks of an option does not know who will read it: the same option is `--loss-scale` on the command
// line, `lossScale` in a program, and a control's label on the page. So a message holds a mention, which is the option's
// key between two marks, and the face that shows the message words each mention in its own way. Nothing outside the
// marks is touched, so users' own text stays as they wrote it. A message is still a plain string, which can be joined
// to others, kept in a result, or posted to a thread.

/** Unicode keeps these noncharacters for a program's internal use, so they do not occur in text. */
const OPENING_MARK = '\uFDD0';
const CLOSING_MARK = '\uFDD1';
const MARKS = /[\uFDD0\uFDD1]/g;
const MENTION = /\uFDD0(\w+)(?:=([^\uFDD0\uFDD1]+))?\uFDD1/g;

/** A value for an option, as the library would take it. */
export type Example = string | number | Readonly<Record<string, string | number>>;

/** How one face names an option, alone or with a value. */
export type Wording = (key: string, example?: Example) => string;

/**
 * Mentions an option in an error or a warning, by its key in the library.
 *
 * | call                                  | command line     | library                     |
 * | ------------------------------------- | ---------------- | --------------------------- |
 * | `option('lossScale')`                 | `--loss-scale`   | `lossScale`                 |
 * | `option('sigma', 'dy')`               | `--sigma dy`     | `sigma: 'dy'`               |
 * | `option('parameters', { k: '0..1' })` | `--param k=0..1` | `parameters: { k: '0..1' }` |
 */
export function option(key: string, example?: Example): string {
  const value = example === undefined ? '' : `=${JSON.stringify(example).replace(MARKS, '')}`;
  return `${OPENING_MARK}${key}${value}${CLOSING_MARK}`;
}

/** The keys of the options that a message mentions, each once. */
export function mentionedIn(message: string): string[] {
  return [...new Set(Array.from(message.matchAll(MENTION), ([, key]) => key))];
}

function literal(example: Example): string {
  if (typeof example === 'number') return String(example);
  if (typeof example === 'string') return example.includes("'") ? JSON.stringify(example) : `'${example}'`;
  const property = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : literal(name));
  const entries = Object.entries(example).map(([name, value]) => `${property(name)}: ${literal(value)}`);
  return `{ ${entries.join(', ')} }`;
}

/** The library's wording: an option as a program writes it. */
export const asProperty: Wording = (key, example) =>
  example === undefined ? `\`${key}\`` : `${key}: ${literal(example)}`;

/** The message as its reader should see it. */
export function worded(message: string, wording: Wording = asProperty): string {
  if (!message.includes(OPENING_MARK)) return message;
  return message.replace(MENTION, (mention, key: string, json?: string) => {
    try {
      return wording(key, json === undefined ? undefined : JSON.parse(json));
    } catch {
      // Only a file that holds the marks themselves can lead here.
      return mention;
    }
  });
}

/** Words every message in a result or a page, in place and at any depth, and returns it. */
export function wordedThroughout<Value>(value: Value, wording: Wording = asProperty): Value {
  if (typeof value === 'string') return worded(value, wording) as Value;
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  const parts = value as Record<string | number, unknown>;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const part = parts[key];
    const reworded = wordedThroughout(part, wording);
    if (typeof part === 'string' && reworded !== part) parts[key] = reworded;
  }
  return value;
}
