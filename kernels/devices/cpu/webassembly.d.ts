// The part of the WebAssembly API that is used here. TypeScript ships it only with the browser's types.
declare namespace WebAssembly {
  class Module {
    constructor(bytes: Uint8Array);
  }
  class Instance {
    constructor(module: Module, imports: Record<string, Record<string, unknown>>);
    readonly exports: unknown;
  }
  class Memory {
    constructor(descriptor: { initial: number; maximum?: number; shared?: true });
    readonly buffer: SharedArrayBuffer;
    grow(pages: number): number;
  }
}
