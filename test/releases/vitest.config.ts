import { defineConfig } from 'vitest/config';
import { project } from '../../vitest.config.js';

export default defineConfig(project('fixtures', ['test/releases/make-fixtures.ts']));
