// Pages from the library: of a file, of a sweep's folder, or of a result that is still in memory.

import { platform } from '#platform';
import { InputError, option } from '../base/errors.js';
import { wordedThroughout } from '../base/mentions.js';
import type { FitWithBasis } from '../fit/saved/basis.js';
import { anything, isRecord, TEXT } from '../options/kinds.js';
import { PAGE_OPTIONS, type PageOptions } from '../options/table/files.js';
import type { Page } from '../views/kit/page.js';
import { called, type Signature } from './boundary.js';
import type { HasPage } from './runs.js';

export interface ReportOptions {
  /**
   * The path of a saved fit or of a sweep's folder, or a result. That of a single fit or of a sweep may be a copy,
   * even one through JSON. Any other must be the very object that was returned.
   */
  source: string | object;
  /** Where to write the page. Without it, the result holds the page as `html`. */
  out?: string;
  /** A folder in which to write each chart as an SVG file. */
  charts?: string;
}

const REPORT: Signature = {
  name: 'report',
  options: {
    source: { kind: anything('a path or a result', (value) => typeof value === 'string' || isRecord(value)) },
    out: { kind: TEXT },
    charts: PAGE_OPTIONS.charts,
  },
};

export interface Report {
  /** What the page shows, in a sentence or two. */
  readonly finding: string;
  /** The file that was written. */
  readonly page: string | null;
  readonly html?: string;
}

/** A result holds the means to draw its page under this key, which neither JSON nor a loop over its keys sees. */
const PAGE = Symbol('page');

export const wantsPage = ({ report, charts }: PageOptions): boolean => report !== undefined || charts !== undefined;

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
  run: HasPage,
): Promise<Result> {
  if (!('basis' in result)) Object.defineProperty(result, PAGE, { value: run.page });
  if (wantsPage(options)) await write(await run.page(null), options);
  return result;
}

async function fitPageOf(result: FitWithBasis): Promise<Page> {
  const { toSavedFit } = await import('../fit/saved/document.js');
  return (await import('../views/fit/page.js')).fitPage(toSavedFit(result));
}

async function pageOf(source: ReportOptions['source'] = {}): Promise<Page> {
  if (typeof source === 'string') return (await import('../views/stored.js')).storedPage(source);
  if (PAGE in source) return (source[PAGE] as HasPage['page'])(null);
  if ('basis' in source) return fitPageOf(source as FitWithBasis);
  if ('plannedRuns' in source && 'folder' in source) return pageOf(String(source.folder));
  throw new InputError(
    `report needs a ${option('source')}: a path, the result of a single fit or of a sweep, or the very object that another study returned.`,
  );
}

/** A self-contained page of charts. */
export function report(given: ReportOptions): Promise<Report> {
  return called(REPORT, given, async ({ source, out, charts }) => {
    if (out === source && out !== undefined) {
      throw new InputError(`${option('out', out)} would replace the source. Choose another name.`);
    }
    const page = await pageOf(source);
    await write(page, { report: out, charts });
    const { finding } = page;
    if (out !== undefined) return { finding, page: out };
    return { finding, page: null, html: (await import('../views/kit/html.js')).toHtml(page) };
  });
}
