import { Module } from '@nestjs/common';
import { GatewaysModule } from '#libs/gateways';
import { SitesModule } from '#libs/sites';
import { Admissions } from './admissions.js';
import { Allowances } from './allowances.js';
import { Evictions } from './evictions.js';
import { FreedDevices } from './freed-devices.js';
import { GatewayAccounts } from './gateway-accounts.js';
import { GatewayLogins } from './gateway-logins.js';
import { LoginLog } from './login-log.js';
import { Logouts } from './logouts.js';
import { Orphans } from './orphans.js';
import { Passes } from './passes.js';
import { Presence } from './presence.js';
import { Reconciler } from './reconciler.js';
import { Refreshes } from './refreshes.js';
import { RememberedDevices } from './remembered-devices.js';
import { Reservations } from './reservations.js';
import { Restorations } from './restorations.js';
import { Sessions } from './sessions.js';
import { Settlements } from './settlements.js';
import { Slots } from './slots.js';

const shared = [Admissions, Evictions, FreedDevices, LoginLog, Passes, Refreshes, RememberedDevices, Sessions, Slots];
const inner = [
  Allowances,
  GatewayAccounts,
  GatewayLogins,
  Logouts,
  Orphans,
  Presence,
  Reconciler,
  Reservations,
  Restorations,
  Settlements,
];

@Module({ imports: [GatewaysModule, SitesModule], providers: [...shared, ...inner], exports: shared })
export class AccessModule {}
