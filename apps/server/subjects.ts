import { ApiKeysModule } from '#libs/api-keys';
import { AuditLogModule } from '#libs/audit-log';
import { BrandsModule } from '#libs/brands';
import { GatewaysModule } from '#libs/gateways';
import { PlansModule } from '#libs/plans';
import { SitesModule } from '#libs/sites';

export const subjects = [
  // The guest pages, the admin pages, the REST API and the command line all call these same services.
  ApiKeysModule,
  BrandsModule,
  GatewaysModule,
  PlansModule,
  SitesModule,
  AuditLogModule,
];
