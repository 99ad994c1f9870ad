import { messageOf } from '../program/backend.js';
import { type GpuName, openDevice } from './backend.js';
import type { Probe } from './probe.js';

async function look(name: GpuName): Promise<Probe> {
  try {
    const { device, software, close } = await openDevice(name);
    await close();
    return { device, software };
  } catch (error) {
    return { reason: messageOf(error) };
  }
}

process.stdout.write(`\n${JSON.stringify(await look(process.argv[2] as GpuName))}`, () => process.exit(0));
