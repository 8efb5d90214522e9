import { giveUp, say } from './commands.js';
import { isCompiled } from './compile.js';
import { isInstalled } from './dependencies.js';
import { setUp } from './set-up.js';

// npm runs `prepare` after an install in the clone, before packing it, and in its own clone of a git URL.
const preparing = process.env.npm_lifecycle_event === 'prepare';
const toolsLeftOut =
  preparing &&
  ['ci', 'install'].includes(process.env.npm_command) &&
  isInstalled({ tools: false }) &&
  !isInstalled({ tools: true });

// For a global install from git, npm links its temporary clone into the package's place, and then deletes the clone.
const { _PACOTE_NO_PREPARE_: inGitClone, npm_config_global: global, npm_config_install_links: copies } = process.env;
if (preparing && inGitClone && global === 'true' && copies !== 'true') {
  giveUp('to install globally from a git URL, npm needs one more flag: npm install --global --install-links <URL>');
}

// A package does not carry the SQLite driver: whoever installs the package builds it.
if (!toolsLeftOut) setUp({ sqlite: !preparing });
else if (!isCompiled()) say('not compiled, as development dependencies were left out. `npm run build` adds them.');
