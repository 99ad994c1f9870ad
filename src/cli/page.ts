import { statSync } from 'node:fs';
import { InputError } from '../errors.js';
import { checkOutput } from '../files.js';
import type { Page } from '../report/page/page.js';
import { type OutputFlags, printNote } from './output.js';

export interface PageFlags {
  report?: string;
  charts?: string;
}

export const wantsPage = ({ report, charts }: PageFlags): boolean => report !== undefined || charts !== undefined;

export function checkPage({ report, charts }: PageFlags, otherFiles: readonly (string | undefined)[] = []): void {
  if (report !== undefined) checkOutput(report, '--report', otherFiles);
  if (charts === undefined || statSync(charts, { throwIfNoEntry: false })?.isDirectory()) return;
  if (statSync(charts, { throwIfNoEntry: false })) throw new InputError(`--charts ${charts} is a file. Give a folder.`);
  checkOutput(charts.replace(/[\\/]+$/, ''), '--charts');
}

/** The page is built, and the chart library loaded, only when one was asked for. */
export async function writePage(flags: PageFlags & OutputFlags, build: () => Promise<Page>): Promise<void> {
  if (!wantsPage(flags)) return;
  const [page, { savePage, saveCharts }] = await Promise.all([build(), import('../report/page/save.js')]);
  if (flags.report !== undefined) {
    savePage(flags.report, page);
    printNote(flags, `Wrote the report ${flags.report}.`);
  }
  if (flags.charts !== undefined)
    printNote(flags, `Wrote ${saveCharts(flags.charts, page)} SVG files to ${flags.charts}.`);
}
