// Where each thread of the CPU back ends starts.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { serveKernels } from '../../../kernels/devices/cpu/serve.js';
import { loadLibrary } from './library.js';

serveKernels(workerData, () => receiveMessageOnPort(parentPort as MessagePort)?.message, { loadLibrary });
