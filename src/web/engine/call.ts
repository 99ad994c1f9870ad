import { wordedThroughout } from '../../base/mentions.js';
import { toHtml } from '../../views/kit/html.js';
import type { Page } from '../../views/kit/page.js';
import { asControl } from './wording.js';

/** What a call on the engine is given beside its request. */
export interface Call<Progress> {
  /** Aborts when Stop is pressed. */
  readonly signal: AbortSignal;
  report(progress: Progress): void;
}

export interface Shown {
  readonly page: Page;
  readonly downloads: readonly { readonly label: string; readonly name: string; readonly text: string }[];
}

export const shown = (page: Page, ...own: Shown['downloads']): Shown => ({
  page,
  downloads: [...own, { label: 'Report', name: 'report.html', text: toHtml(wordedThroughout(page, asControl)) }],
});
