import { platform } from '#platform';
import { messageOf } from '../../kernels/graph/errors.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';

/** Makes the folder of `--out`, and takes it for this process. Returns how to give it up. */
export async function takeFolder(folder: string): Promise<() => void> {
  try {
    platform.files.makeFolder(folder);
    return await platform.files.lockFolder(folder);
  } catch (error) {
    if (error instanceof InputError || (error as { code?: string }).code === 'ENOSPC') throw error;
    throw new InputError(`${option('out', folder)} cannot be written (${messageOf(error)}). Choose another folder.`);
  }
}
