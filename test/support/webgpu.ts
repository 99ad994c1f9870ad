import { createRequire } from 'node:module';
import { setTimeout as delay } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
/** Replaces a method of a WebGPU class until the running test ends. `replacement` gets the original first. */
export function intercept(className, method, replacement) {
  const { prototype } = createRequire(import.meta.url)('webgpu').globals[className];
  const original = prototype[method];
  prototype[method] = function (...args) {
    return replacement.call(this, (...own) => original.apply(this, own), ...args);
  };
  onTestFinished(() => {
    prototype[method] = original;
  });
}

/** Counts the bytes that pass between host and device, and the host's waits. */
export function countTraffic() {
  const counts = { bytes: 0, waits: 0 };
  const counting = (className, method, bytesOf, waits) =>
    intercept(className, method, (original, ...args) => {
      counts.bytes += bytesOf(...args);
      counts.waits += waits;
      return original(...args);
    });
  counting('GPUQueue', 'writeBuffer', (_buffer, _offset, data) => data.byteLength, 0);
  counting('GPUBuffer', 'mapAsync', (_mode, _offset, size) => size, 1);
  counting('GPUQueue', 'onSubmittedWorkDone', () => 0, 1);
  return async (work) => {
    const before = { ...counts };
    await work();
    return { bytes: counts.bytes - before.bytes, waits: counts.waits - before.waits };
  };
}

/** Until the running test ends, every read of the device takes at least so long, as it does in Firefox. */
export function answerAfter(milliseconds) {
  intercept('GPUBuffer', 'mapAsync', async (original, ...args) => {
    await Promise.all([original(...args), delay(milliseconds)]);
  });
}
