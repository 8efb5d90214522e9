import { simulatorCommand } from '../simulator/index.js';
import { apiKeyCommand } from './api-key.js';
import { auditCommand } from './audit.js';
import { backupCommand, moveCommand, restoreCommand } from './backup.js';
import { demoCommand } from './demo/index.js';
import { gatewayCommand } from './gateway.js';
import { secretKeyCommand } from './secret-key.js';
import { serveCommand } from './serve.js';
import { staffCommand } from './staff.js';

export const commands = [
  // In the order of `foyer --help`.
  serveCommand,
  demoCommand,
  simulatorCommand,
  staffCommand,
  apiKeyCommand,
  gatewayCommand,
  auditCommand,
  backupCommand,
  restoreCommand,
  moveCommand,
  secretKeyCommand,
];
