#!/usr/bin/env node
/**
 * The `rtlab` command. It loads the real one, cli.js, with the V8 code cache that the build made,
 * which saves compiling it at each start. Another version of Node ignores the cache.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';

const bundle = path.join(__dirname, 'cli.js');
const cache = path.join(__dirname, 'cli.cache');

// It is one function expression, in ASCII. Read so, it is copied the least.
const source = readFileSync(bundle).toString();
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(source, { filename: bundle, cachedData });

if (process.env.RTLAB_SAVE_CODE_CACHE) {
  // At exit, so that it holds every function that the run has called.
  process.on('exit', () => writeFileSync(cache, script.createCachedData()));
}
script.runInThisContext()(require, __dirname, bundle);
