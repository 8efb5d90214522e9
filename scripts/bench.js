import { become } from './commands.js';
import { tsc } from './compile.js';
import { setUp } from './set-up.js';

setUp({ tools: true });
tsc('test/bench/tsconfig.json');
await become('dist/test/bench/main.js');
