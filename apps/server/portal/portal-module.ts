import { Module } from '@nestjs/common';
import { subjects } from '../subjects.js';
import { LoginController } from './login-controller.js';
import { GuestPageController } from './guests/guest-page-controller.js';
import { ProofController } from './guests/proof-controller.js';
import { SwapController } from './guests/swap-controller.js';
import { PortalParts } from './portal-parts.js';
import { StatusController } from './status-controller.js';
import { StripeHookController } from './stripe-hook-controller.js';
import { OrderController } from './order-controller.js';
import { ShopController } from './shop-controller.js';
import { MemberPortal } from './members/member-portal.js';
import { AccountController } from './members/account-controller.js';
import { MailedCodeController } from './members/mailed-code-controller.js';
import { NewPasswordController } from './members/new-password-controller.js';
import { ServiceGate } from './stay/service-gate.js';
import { ServicesController } from './stay/services-controller.js';
import { StayTickets } from './stay/stay-tickets.js';
import { UpgradeController } from './stay/upgrade-controller.js';

@Module({
  imports: [...subjects, PortalParts],
  providers: [
    // What only some guest pages need.
    MemberPortal,
    ServiceGate,
    StayTickets,
  ],
  controllers: [
    // Open to anyone: what a guest may do rests on a SID, on credentials or on a signed ticket.
    LoginController,
    StatusController,
    GuestPageController,
    ProofController,
    SwapController,
    ShopController,
    OrderController,
    StripeHookController,
    AccountController,
    MailedCodeController,
    NewPasswordController,
    UpgradeController,
    ServicesController,
  ],
})
export class PortalModule {}
