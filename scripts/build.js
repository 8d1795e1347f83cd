import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import asc from 'assemblyscript/asc';
import { build } from 'rolldown';

// The WebAssembly is embedded in a module, so that loading it needs no file system.
let binary;
const flags = ['-O3', '--enable', 'simd', '--runtime', 'stub', '--outFile', 'kernels.wasm'];
const sources = readdirSync('assembly').map((name) => `assembly/${name}`);
const { error } = await asc.main([...sources, ...flags], {
  stderr: process.stderr,
  writeFile: (_name, contents) => void (binary = contents),
});
if (error) throw error;
writeFileSync(
  'src/math/simd-binary.ts',
  `// Built from assembly/ by scripts/build.js.\n` +
    `export const SIMD_BINARY: Uint8Array<ArrayBuffer> = new Uint8Array([${binary.join(',')}]);\n`,
);

rmSync('dist', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

// Node takes longer to find and link a hundred modules than to run a small auction, so the command's
// own are joined into a few files. The library, and every package, are left as they are.
const ownFile = (name, test, priority) => ({ name, test, priority });
await build({
  input: { main: './dist/cli/main.js', worker: './dist/market/worker.js' },
  platform: 'node',
  external: (id) => !id.startsWith('.') && !isAbsolute(id),
  output: {
    dir: 'dist/command',
    chunkFileNames: '[name].js',
    // Each takes what its module imports and no earlier one has: for the help, for a thread, and for `run`.
    codeSplitting: {
      groups: [
        ownFile('start', /cli[\\/]main\.js$/, 3),
        ownFile('auction', /market[\\/]threads\.js$/, 2),
        ownFile('study', /commands[\\/]run\.js$/, 1),
      ],
    },
  },
});
