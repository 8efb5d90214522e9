// Vitest compiles what it imports, but not a process that the server forks. Such a process inherits this file, which
// lets it run from the TypeScript source too. Node loads it once more, off the main thread, for the two hooks.
import { existsSync, readFileSync } from 'node:fs';
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

if (isMainThread && process.argv[1] && !existsSync(process.argv[1])) register(import.meta.url);

export function resolve(specifier, context, next) {
  const source = /^(\.|file:)/.test(specifier) && new URL(specifier.replace(/\.js$/, '.ts'), context.parentURL);
  return source && existsSync(source) ? { url: source.href, shortCircuit: true } : next(specifier, context);
}

export async function load(url, context, next) {
  if (!url.endsWith('.ts')) return next(url, context);
  const { transformWithOxc } = await import('vite');
  const { code } = await transformWithOxc(readFileSync(new URL(url), 'utf8'), url);
  return { format: 'module', source: code, shortCircuit: true };
}
