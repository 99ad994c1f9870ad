import type { Expr, Op } from '../../graph/graph.js';
import { LOOPS } from '../../graph/operations.js';
import { simplifyAll } from '../../graph/simplify.js';
import { emitKernel, importsOf, type Kernel, type Reduction } from '../../polish/emit.js';
import type { KernelMemory } from '../../polish/memory.js';

function scalarFunction(op: Op): (a: number, b: number, c: number, d: number) => number {
  const loop = LOOPS[op];
  const [out, first, second, third, fourth] = Array.from({ length: 5 }, () => new Float64Array(1));
  return (a, b, c, d) => {
    first[0] = a;
    second[0] = b;
    third[0] = c;
    fourth[0] = d;
    loop(1, out, first, second, third, fourth);
    return out[0];
  };
}

/** Graphs to evaluate on the rows of any table. They are built and compiled when they are first used. */
export class RowProgram {
  private built: readonly Expr[] | undefined;
  private compiled: Kernel | null | undefined;

  constructor(
    readonly reduction: Reduction,
    private readonly build: () => readonly Expr[],
  ) {}

  get roots(): readonly Expr[] {
    this.built ??= simplifyAll(this.build());
    return this.built;
  }

  /** Null where the engine refuses it: it has no vector instructions, a policy forbids it, or it is too large. */
  kernel({ memory }: KernelMemory): Kernel | null {
    if (this.compiled !== undefined) return this.compiled;
    const { roots } = this;
    const bytes = emitKernel(roots, this.reduction);
    const functions = Object.fromEntries(importsOf(roots).map((op) => [op, scalarFunction(op)]));
    try {
      const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { ...functions, memory } });
      this.compiled = (exports as { run: Kernel }).run;
    } catch {
      this.compiled = null;
    }
    return this.compiled;
  }
}
