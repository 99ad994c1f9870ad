import { expect, test } from 'vitest';
import { Assembler, assembleModule, MAX_PAGES } from '#kernels/emit/wasm/assembler';

/** Runs one function with one parameter and one local, and gives the first words of its memory. */
function run(write, argument = 0) {
  const body = new Assembler();
  write(body);
  const bytes = assembleModule([{ name: 'main', parameters: 1, locals: ['i32'], body: [body] }]);
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { memory } }).exports.main(argument);
  return Array.from(new Int32Array(memory.buffer, 0, 4));
}

test.each([0, 63, 64, -64, -65, 8191, 8192, 2 ** 31 - 1, -(2 ** 31)])('the constant %i keeps its value', (value) => {
  const words = run((code) => {
    code.i32Const(0);
    code.i32Const(value);
    code.access('i32.store', 4);
  });
  expect(words).toEqual([0, value, 0, 0]);
});

test('a loop counts, and a vector instruction with a long opcode squares every lane', () => {
  const LIMIT = 0;
  const COUNT = 1;
  const words = run((code) => {
    code.block('loop', () => {
      code.emit('local.get', COUNT);
      code.i32Const(1);
      code.emit('i32.add');
      code.emit('local.set', COUNT);
      code.emit('local.get', COUNT);
      code.emit('local.get', LIMIT);
      code.emit('i32.lt_u');
      code.emit('br_if', 0);
    });
    code.i32Const(0);
    for (let factor = 0; factor < 2; factor++) {
      code.emit('local.get', COUNT);
      code.emit('i32x4.splat');
    }
    code.emit('i32x4.mul');
    code.access('v128.store', 0);
  }, 12);
  expect(words).toEqual([144, 144, 144, 144]);
});
