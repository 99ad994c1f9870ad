// Pages from the library: of a file, of a sweep's folder, or of a result that is still in memory.

import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import { wordedThroughout } from '../base/mentions.js';
import type { OptionNames } from '../base/options.js';
import type { Page } from '../views/kit/page.js';
import { called } from './boundary.js';

export interface PageOptions {
  /** Where to write a self-contained page of the result. */
  report?: string;
  /** A folder in which to write each of its charts as an SVG file. */
  charts?: string;
}

export const PAGE_OPTIONS: OptionNames<PageOptions> = { report: true, charts: true };

export interface ReportOptions {
  /** The path of a saved fit or of a sweep's folder, or the very object that `fit`, `sweep` or another study returned. */
  source: string | object;
  /** Where to write the page. Without it, the result holds the page as `html`. */
  out?: string;
  /** A folder in which to write each chart as an SVG file. */
  charts?: string;
}

const REPORT_OPTIONS: OptionNames<ReportOptions> = { source: true, out: true, charts: true };

export interface Report {
  /** What the page shows, in a sentence or two. */
  readonly finding: string;
  /** The file that was written. */
  readonly page: string | null;
  readonly html?: string;
}

const pages = new WeakMap<object, () => Promise<Page>>();

async function write(page: Page, { report, charts }: PageOptions): Promise<void> {
  const { files } = platform;
  wordedThroughout(page);
  if (report !== undefined) files.write(report, (await import('../views/kit/html.js')).toHtml(page));
  if (charts === undefined) return;
  files.makeFolder(charts);
  const { chartFiles } = await import('../views/kit/chart-files.js');
  for (const [name, svg] of chartFiles(page)) files.write(files.join(charts, name), svg);
}

/** Writes the page if the options ask for it, and lets `report` make it later. */
export async function withPage<Result extends object>(
  result: Result,
  options: PageOptions,
  build: () => Promise<Page>,
): Promise<Result> {
  pages.set(result, build);
  if ((options.report ?? options.charts) !== undefined) await write(await build(), options);
  return result;
}

async function pageOf(source: ReportOptions['source']): Promise<Page> {
  if (typeof source === 'string') return (await import('../views/stored.js')).storedPage(source);
  const build = pages.get(source);
  if (build) return build();
  throw new InputError(
    'report needs a `source`: a path, or the very object that a fit or a study returned, not a copy.',
  );
}

/** A self-contained page of charts. */
export function report(options: ReportOptions): Promise<Report> {
  return called({ name: 'report', options: REPORT_OPTIONS }, options, async () => {
    const { source, out, charts } = options;
    if (out === source && out !== undefined)
      throw new InputError(`--out ${out} would replace the source. Choose another name.`);
    const page = await pageOf(source);
    await write(page, { report: out, charts });
    const { finding } = page;
    if (out !== undefined) return { finding, page: out };
    return { finding, page: null, html: (await import('../views/kit/html.js')).toHtml(page) };
  });
}
