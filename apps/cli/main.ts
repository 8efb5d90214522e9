#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';

// On a large machine V8 lets the heap reach four times what is alive before it collects. It sets that limit at each
// collection, and the first comes while the program is loading.
setFlagsFromString('--heap-growing-percent=50');
await import('./program.js');
