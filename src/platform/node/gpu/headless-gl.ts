import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Adapter } from '../../../../kernels/devices/gpu/device.js';

function openFiles(): string[] {
  return readdirSync('/proc/self/fd').flatMap((descriptor) => {
    try {
      return [readlinkSync(`/proc/self/fd/${descriptor}`)];
    } catch {
      return [];
    }
  });
}

/** Headless GL calls every renderer "ANGLE". On Linux, the driver and the device that the process opened tell more. */
export function identifyGl(): Adapter {
  if (process.platform !== 'linux') return { device: 'headless GL', software: false };
  const driver = /\/(\w+)_dri\.so|libGLX_(nvidia)/.exec(readFileSync('/proc/self/maps', 'utf8'));
  const name = driver?.[1] ?? driver?.[2];
  const hasDevice = openFiles().some((path) => /^\/dev\/(dri\/|nvidia|dxg)/.test(path));
  const software = !hasDevice || /swrast/.test(name ?? '') || process.env.LIBGL_ALWAYS_SOFTWARE === '1';
  return { device: name ? `headless GL, ${name} driver` : 'headless GL', software };
}

export function whyNoGl(): string {
  try {
    createRequire(import.meta.url)('gl');
  } catch {
    return 'the optional package "gl" is not installed. docs/backends.md tells how to add it';
  }
  return 'no OpenGL context could be made. It needs a display; on a server, run under xvfb-run';
}
