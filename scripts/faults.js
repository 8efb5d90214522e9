import { become } from './commands.js';
import { tsc } from './compile.js';
import { setUp } from './set-up.js';

setUp({ tools: true });
tsc('test/faults/tsconfig.json');
await become('dist/test/faults/main.js');
