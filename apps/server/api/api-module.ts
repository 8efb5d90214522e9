import { Module } from '@nestjs/common';
import { subjects } from '../subjects.js';
import { AlertsApi } from './alerts-api.js';
import { ApiKeysApi } from './api-keys-api.js';
import { AuditApi } from './audit-api.js';
import { BrandsApi } from './brands-api.js';
import { GatewaysApi } from './gateways-api.js';
import { HelpDeskApi } from './help-desk-api.js';
import { MemberImportsApi } from './member-imports-api.js';
import { MembersApi } from './members-api.js';
import { PlansApi } from './plans-api.js';
import { PrivacyApi } from './privacy-api.js';
import { KeptReplies } from './rest/kept-replies.js';
import { RestController } from './rest/rest-controller.js';
import { RoomChargesApi } from './room-charges-api.js';
import { SalesApi } from './sales-api.js';
import { SecurityApi } from './security-api.js';
import { SessionsApi } from './sessions-api.js';
import { ShiftsApi } from './shifts-api.js';
import { ShopApi } from './shop-api.js';
import { SignUpApi } from './sign-up-api.js';
import { SitesApi } from './sites-api.js';
import { StaffApi } from './staff-api.js';
import { StaysApi } from './stays-api.js';
import { TodayApi } from './today-api.js';
import { VoucherBatchesApi } from './voucher-batches-api.js';
import { VoucherHandoutsApi } from './voucher-handouts-api.js';
import { VouchersApi } from './vouchers-api.js';
import { WebhooksApi } from './webhooks-api.js';

@Module({
  imports: subjects,
  providers: [KeptReplies],
  controllers: [
    // The OpenAPI document is made from these.
    RestController,
    SitesApi,
    GatewaysApi,
    BrandsApi,
    PlansApi,
    VoucherBatchesApi,
    VouchersApi,
    VoucherHandoutsApi,
    MembersApi,
    MemberImportsApi,
    SignUpApi,
    StaysApi,
    RoomChargesApi,
    SalesApi,
    ShiftsApi,
    ShopApi,
    SessionsApi,
    HelpDeskApi,
    TodayApi,
    StaffApi,
    ApiKeysApi,
    SecurityApi,
    AuditApi,
    WebhooksApi,
    AlertsApi,
    PrivacyApi,
  ],
})
export class ApiModule {}
