import { Option } from 'commander';
import { BACKEND_CHOICES } from '../../../kernels/devices/request.js';
import { PRECISIONS, UPDATE_PLACES } from '../../options/choices.js';
import { choiceFlag, numberFlag } from './kit.js';

export const machineFlags = (): Option[] => [
  choiceFlag('--backend <name>', BACKEND_CHOICES, '% (default: auto)'),
  choiceFlag('--precision <name>', PRECISIONS, 'of the search: % (default: auto)'),
  numberFlag('--threads <n>', 'at most this many threads (default: one a core)'),
  choiceFlag(
    '--update <where>',
    UPDATE_PLACES,
    'where the swarm moves: % (default: vector on the CPU, device on webgpu)',
  ),
  new Option('--device <name>', 'a WebGPU adapter, by its number in "swarmfit devices" or a part of its name'),
];
