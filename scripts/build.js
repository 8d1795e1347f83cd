import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import asc from 'assemblyscript/asc';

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
process.exitCode = spawnSync(process.execPath, [tsc], { stdio: 'inherit' }).status ?? 1;
