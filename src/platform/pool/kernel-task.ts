// A kernel's helper, as a session of the pool.
import { platform } from '#platform';
import { type HelperSetup, kernelHelper } from '../../../kernels/devices/cpu/helper.js';
import type { Handler } from './protocol.js';

export const createHandler = (setup: HelperSetup): Handler<number, void> => ({
  perform: kernelHelper(setup, platform),
});
