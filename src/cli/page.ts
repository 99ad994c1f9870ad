// `--report` and `--charts`.

import { dirname, resolve } from 'node:path';
import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import { wordedThroughout } from '../base/mentions.js';
import { wantsPage } from '../library/report.js';
import type { PageOptions } from '../options/table/files.js';
import { asFlag } from '../options/wording.js';
import type { Page } from '../views/kit/page.js';
import { checkOutput, holdsOtherWork, type IsOwn, writeOutput } from './files.js';
import { type OutputFlags, printNote, printWarnings } from './output.js';

export interface PageFlags extends OutputFlags, PageOptions {}

const isOwnPage: IsOwn = (start) =>
  start.startsWith('<!doctype html>') && start.includes(`content="default-src 'none'; style-src 'unsafe-inline';`);
const isOwnChart: IsOwn = (start) => /^<svg[^>]* class="plot-/.test(start) && start.includes('background:#fff');

/** `comingFolder` is one that the command will have made by the time that it writes the page. */
export function checkPage(
  { report, charts, force, json }: PageFlags,
  others: readonly (string | undefined)[] = [],
  comingFolder?: string,
  label = '--report',
): void {
  const { kindOf } = platform.files;
  const isComing = (path: string): boolean =>
    comingFolder !== undefined && !kindOf(comingFolder) && resolve(dirname(path)) === resolve(comingFolder);
  if (report === '-' && json) throw new InputError(`--json and ${label} - both want standard output. Drop one.`);
  if (report !== undefined && (!isComing(report) || others.includes(report))) {
    checkOutput(report, label, { isOwn: isOwnPage, force, others });
  }
  if (charts === undefined || isComing(charts) || kindOf(charts) === 'folder') return;
  if (charts === '-') throw new InputError('--charts writes several files, so it needs a folder and not "-".');
  if (kindOf(charts)) throw new InputError(`--charts ${charts} is a file. Give a folder.`);
  checkOutput(charts.replace(/[\\/]+$/, ''), '--charts', { isOwn: isOwnChart });
}

async function writeCharts(folder: string, page: Page, flags: PageFlags): Promise<void> {
  const { chartFiles } = await import('../views/kit/chart-files.js');
  platform.files.makeFolder(folder);
  let written = 0;
  for (const [name, svg] of chartFiles(page)) {
    const path = platform.files.join(folder, name);
    if (!flags.force && holdsOtherWork(path, isOwnChart)) {
      printWarnings([`${path} holds something that swarmfit did not write, and was left. Add --force to replace it.`]);
      continue;
    }
    platform.files.write(path, svg);
    written++;
  }
  printNote(flags, `Wrote ${written} SVG files to ${folder}.`);
}

/** The page is built, and the chart library loaded, only when one was asked for. */
export async function writePage(flags: PageFlags, build: () => Promise<Page>): Promise<void> {
  if (!wantsPage(flags)) return;
  const [page, { toHtml }] = await Promise.all([build(), import('../views/kit/html.js')]);
  wordedThroughout(page, asFlag);
  if (flags.report !== undefined) {
    await writeOutput(flags.report, toHtml(page));
    if (flags.report !== '-') printNote(flags, `Wrote the report ${flags.report}.`);
  }
  if (flags.charts !== undefined) await writeCharts(flags.charts, page, flags);
}
