import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { packageFile } from './package-file.js';
import { settingRules } from './setting-rules.js';
import { settingName } from './settings.js';

it('the docs list exactly the settings that exist', () => {
  const documented = new Set(readFileSync(packageFile('docs', 'deployment.md'), 'utf8').match(/FOYER_[A-Z_]+/g));
  expect([...documented].sort()).toEqual(Object.keys(settingRules.shape).map(settingName).sort());
});
