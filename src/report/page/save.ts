import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../files.js';
import { toHtml } from './html.js';
import type { Page } from './page.js';

export function savePage(path: string, page: Page): void {
  writeAtomically(path, toHtml(page));
}

/** Returns how many files it wrote. */
export function saveCharts(folder: string, page: Page): number {
  mkdirSync(folder, { recursive: true });
  const taken = new Set<string>();
  for (const chart of page.sections.flatMap(({ charts = [] }) => charts)) {
    // A chart's name may hold a column's, which must not become a path.
    let name = chart.name
      .replace(/[^\p{L}\p{N}_]+/gu, '-')
      .replace(/-$/, '')
      .slice(0, 60);
    while (taken.has(name.toLowerCase())) name += '_';
    taken.add(name.toLowerCase());
    writeAtomically(join(folder, `${name}.svg`), `${chart.svg}\n`);
  }
  return taken.size;
}
