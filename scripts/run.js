import { become } from './commands.js';
import { FOYER } from './compile.js';
import { setUp } from './set-up.js';

setUp();
await become(FOYER);
