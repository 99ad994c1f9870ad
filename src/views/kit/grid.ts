/** A table of text, which the terminal, Markdown and the HTML page each lay out in their own way. */
export interface Grid {
  readonly headers: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** Columns of numbers are aligned on the right. */
export function isNumeric({ rows }: Grid, column: number): boolean {
  const cells = rows.map((row) => row[column] ?? '').filter((cell) => cell !== '' && cell !== '–');
  return (
    cells.length > 0 &&
    cells.every((cell) => /^[-+−±]?[\d∞][\d .e+±-]*( ?(%|×|[mb]illion|[a-zA-Zµ]{1,3}))?$/.test(cell))
  );
}

export function toMarkdown(grid: Grid): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const asText = (cells: readonly string[]): string[] => cells.map((cell) => cell.replace(/[\\|<>*_`[\]&]/g, '\\$&'));
  const rule = grid.headers.map((_, column) => (isNumeric(grid, column) ? '--:' : '---'));
  return [asText(grid.headers), rule, ...grid.rows.map(asText)].map(line).join('\n');
}
