import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { BrandsModule } from '#libs/brands';
import { GatewaysModule } from '#libs/gateways';
import { PlansModule } from '#libs/plans';
import { FreeMethod } from './free-method.js';
import { GuessGuard } from './guess-guard.js';
import { LoginMethods } from './login-methods.js';
import { Logins } from './logins.js';
import { RadiusMethod } from './radius-method.js';
import { Returns } from './returns.js';
import { Surges } from './surges.js';
import { Visits } from './visits.js';

const shared = [GuessGuard, LoginMethods, Logins, Returns, Visits];

@Module({
  imports: [AccessModule, BrandsModule, GatewaysModule, PlansModule],
  providers: [...shared, Surges, FreeMethod, RadiusMethod],
  exports: shared,
})
export class LoginsModule {}
