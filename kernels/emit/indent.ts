// Generated code is printed and read by people, so the templates that write it keep its indentation.

/** A value in a template. A list is a line for each item, and an empty one leaves no line behind. */
type Inserted = string | number | readonly string[];

/** A template in which every line of an inserted text is indented as far as the line on which it begins. */
export function indented(parts: TemplateStringsArray, ...values: readonly Inserted[]): string {
  let text = parts[0];
  for (const [index, value] of values.entries()) {
    const lineStart = text.lastIndexOf('\n') + 1;
    const line = text.slice(lineStart);
    const margin = line.slice(0, line.length - line.trimStart().length);
    const inserted = typeof value === 'object' ? value.join('\n') : String(value);
    if (inserted === '' && line === margin && lineStart > 0) text = text.slice(0, lineStart - 1);
    text += inserted.replace(/\n(?=.)/g, `\n${margin}`) + parts[index + 1];
  }
  return text;
}
