// What the ways of searching groups are given, and what they give back.
import type { Precision } from '../../../kernels/graph/arrays.js';
import type { MachineOptions } from '../../options/table/search.js';
import type { Clock } from '../../search/driver/clock.js';
import type { BackendReport } from '../../search/machine.js';
import type { MethodOptions, SearchSettings } from '../../search/options.js';
import type { GroupRecords } from './records.js';

export interface GroupSearch {
  /** As the user gave them, but with the seed that was drawn. */
  readonly options: MethodOptions & { readonly seed: number };
  readonly settings: SearchSettings;
  readonly machine: MachineOptions;
  readonly clock: Clock;
  warn(text: string): void;
  progress(fraction: number): void;
}

export interface Searched {
  readonly records: GroupRecords;
  /** With shared parameters: the fits that the groups have without them. */
  readonly separate?: GroupRecords;
  /** By group, for those that have any. */
  readonly warnings: ReadonlyMap<number, readonly string[]>;
  readonly evaluations: number;
  readonly backend: BackendReport;
  readonly precision: Precision;
}
