#!/usr/bin/env node
// Loading and compiling a hundred modules takes longer than a small fit. So `fit` runs from one bundle of them, with
// V8's bytecode from the build. Another release of Node declines that bytecode, and compiles the bundle itself.
import fs = require('node:fs');
import vm = require('node:vm');

const BUNDLE = `${__dirname}/bundle.js`;
const BYTECODE = `${__dirname}/bundle.bytecode`;

function runBundle(): void {
  const cachedData = fs.existsSync(BYTECODE) ? fs.readFileSync(BYTECODE) : undefined;
  const script = new vm.Script(fs.readFileSync(BUNDLE, 'utf8'), { filename: BUNDLE, cachedData });
  // Taken after a fit, it holds every function that one needs.
  if (process.env.SWARMFIT_WRITE_BYTECODE)
    process.on('exit', () => fs.writeFileSync(BYTECODE, script.createCachedData()));
  script.runInThisContext()(require, __dirname);
}

if (process.argv[2] === 'fit' && !process.env.SWARMFIT_DEBUG) runBundle();
else import('./main.js');
