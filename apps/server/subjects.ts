import { AccessModule } from '#libs/access';
import { AlertsModule } from '#libs/alerts';
import { ApiKeysModule } from '#libs/api-keys';
import { AuditLogModule } from '#libs/audit-log';
import { BrandsModule } from '#libs/brands';
import { GatewaysModule } from '#libs/gateways';
import { GuestsModule } from '#libs/guests';
import { HelpDeskModule } from '#libs/help-desk';
import { KeyRotationModule } from '#libs/key-rotation';
import { LoginsModule } from '#libs/logins';
import { MailModule } from '#libs/mail';
import { MemberImportsModule } from '#libs/member-imports';
import { MemberSelfServiceModule } from '#libs/member-self-service';
import { MembersModule } from '#libs/members';
import { PlansModule } from '#libs/plans';
import { PrintingModule } from '#libs/printing';
import { PrivacyModule } from '#libs/privacy';
import { RoomChargesModule } from '#libs/room-charges';
import { RoomLoginModule } from '#libs/room-login';
import { SalesModule } from '#libs/sales';
import { ShopModule } from '#libs/shop';
import { SitesModule } from '#libs/sites';
import { StaffModule } from '#libs/staff';
import { StaysModule } from '#libs/stays';
import { TodayModule } from '#libs/today';
import { VouchersModule } from '#libs/vouchers';
import { WebhooksModule } from '#libs/webhooks';

export const subjects = [
  // The guest pages, the admin pages, the REST API and the command line all call these same services.
  AccessModule,
  ApiKeysModule,
  BrandsModule,
  GatewaysModule,
  GuestsModule,
  HelpDeskModule,
  TodayModule,
  KeyRotationModule,
  LoginsModule,
  PlansModule,
  SalesModule,
  ShopModule,
  SitesModule,
  VouchersModule,
  PrintingModule,
  StaffModule,
  AuditLogModule,
  WebhooksModule,
  MembersModule,
  MailModule,
  StaysModule,
  AlertsModule,
  MemberImportsModule,
  MemberSelfServiceModule,
  PrivacyModule,
  RoomChargesModule,
  RoomLoginModule,
];
