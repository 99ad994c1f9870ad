import { emitC } from '../../kernels/emit/c/emit.js';
import { kernelSource } from '../../kernels/emit/gpujs/source.js';
import { lower } from '../../kernels/graph/lower.js';
import { kernelRoutines } from '../../kernels/routines/kernel.js';
import { schedule } from '../../kernels/routines/schedule.js';
import { SWARM_UPDATE } from '../../kernels/routines/swarm/update.js';
import { plainSpace } from '../search/regression/space.js';
import { boxed } from '../search/scout/box.js';
import type { Problem } from './problem.js';

/** The C text or the gpu.js kernel with which a plain swarm scores a problem. */
export function kernelText(problem: Problem, backend: 'native' | 'gpu'): string {
  const isNative = backend === 'native';
  const lowered = lower(plainSpace(boxed(problem), 'float32').program);
  return isNative ? emitC(kernelRoutines(schedule(lowered), SWARM_UPDATE)) : `${kernelSource(lowered).text}\n`;
}
