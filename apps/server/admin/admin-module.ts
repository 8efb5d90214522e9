import { Module } from '@nestjs/common';
import { subjects } from '../subjects.js';
import { AlertPages } from './alerts/alert-pages.js';
import { AuditPages } from './audit/audit-pages.js';
import { BrandPages } from './brands/brand-pages.js';
import { PreviewPages } from './brands/preview-pages.js';
import { DashboardPages } from './dashboard/dashboard-pages.js';
import { MemberImportPages } from './members/member-import-pages.js';
import { MemberListPages } from './members/member-list-pages.js';
import { MemberPages } from './members/member-pages.js';
import { SignUpPages } from './members/sign-up-pages.js';
import { PlanPages } from './plans/plan-pages.js';
import { GuestDataPages } from './privacy/guest-data-pages.js';
import { RetentionPages } from './privacy/retention-pages.js';
import { DeskPages } from './sales/desk-pages.js';
import { ReceiptSettingsPages } from './sales/receipt-settings-pages.js';
import { ReportPages } from './sales/report-pages.js';
import { SalePages } from './sales/sale-pages.js';
import { ShiftPages } from './sales/shift-pages.js';
import { SlipPages } from './sales/slip-pages.js';
import { SearchPages } from './search/search-pages.js';
import { BlockPages } from './sessions/block-pages.js';
import { RemedyPages } from './sessions/remedy-pages.js';
import { SessionPages } from './sessions/session-pages.js';
import { ShellModule } from './shell/shell-module.js';
import { OrderPages } from './shop/order-pages.js';
import { ShopPages } from './shop/shop-pages.js';
import { StripePages } from './shop/stripe-pages.js';
import { GatewayPages } from './sites/gateway-pages.js';
import { LocationPages } from './sites/location-pages.js';
import { NetworkPages } from './sites/network-pages.js';
import { NewSitePages } from './sites/new-site-pages.js';
import { SitePages } from './sites/site-pages.js';
import { SitePlanPages } from './sites/site-plan-pages.js';
import { SiteSettingsPages } from './sites/site-settings-pages.js';
import { AccountPages } from './staff/account-pages.js';
import { ApiKeyPages } from './staff/api-key-pages.js';
import { Entering } from './staff/entering.js';
import { LinkPages } from './staff/link-pages.js';
import { SecurityPages } from './staff/security-pages.js';
import { SignInPages } from './staff/sign-in-pages.js';
import { StaffPages } from './staff/staff-pages.js';
import { PmsPages } from './stays/pms-pages.js';
import { RoomChargePages } from './stays/room-charge-pages.js';
import { StayPages } from './stays/stay-pages.js';
import { BatchPages } from './vouchers/batch-pages.js';
import { BatchScreen } from './vouchers/batch-screen.js';
import { NewBatchPages } from './vouchers/new-batch-pages.js';
import { VoucherListPages } from './vouchers/voucher-list-pages.js';
import { VoucherPages } from './vouchers/voucher-pages.js';
import { VoucherStory } from './vouchers/voucher-story.js';
import { WebhookPages } from './webhooks/webhook-pages.js';

@Module({
  imports: [ShellModule, ...subjects],
  providers: [
    // What only the admin pages need.
    Entering,
    BatchScreen,
    VoucherStory,
  ],
  controllers: [
    // Each is an `@AdminController`.
    AccountPages,
    AlertPages,
    ApiKeyPages,
    AuditPages,
    BatchPages,
    BlockPages,
    BrandPages,
    DashboardPages,
    DeskPages,
    GatewayPages,
    GuestDataPages,
    LinkPages,
    LocationPages,
    MemberImportPages,
    MemberListPages,
    MemberPages,
    NetworkPages,
    NewBatchPages,
    NewSitePages,
    OrderPages,
    PlanPages,
    PmsPages,
    PreviewPages,
    ReceiptSettingsPages,
    RemedyPages,
    ReportPages,
    RetentionPages,
    RoomChargePages,
    SalePages,
    SearchPages,
    SecurityPages,
    SessionPages,
    ShiftPages,
    ShopPages,
    SignInPages,
    SignUpPages,
    SitePages,
    SitePlanPages,
    SiteSettingsPages,
    SlipPages,
    StaffPages,
    StayPages,
    StripePages,
    VoucherListPages,
    VoucherPages,
    WebhookPages,
  ],
})
export class AdminModule {}
