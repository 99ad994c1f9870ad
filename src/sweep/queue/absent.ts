// `#queue` outside Node, where nothing can reach Redis.
import { UnavailableError } from '../../../kernels/graph/errors.js';

export function openSubmitter(): never {
  throw new UnavailableError('swarmfit needs Node for a queue');
}
