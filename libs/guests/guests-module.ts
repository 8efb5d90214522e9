import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { BrandsModule } from '#libs/brands';
import { GatewaysModule } from '#libs/gateways';
import { LoginsModule } from '#libs/logins';
import { VouchersModule } from '#libs/vouchers';
import { AddedDevices } from './added-devices.js';
import { ExtraProofs } from './extra-proofs.js';
import { OwnDevices } from './own-devices.js';
import { PassTopUps } from './pass-top-ups.js';
import { PublicAddresses } from './public-addresses.js';
import { SwapQuota } from './swap-quota.js';
import { Swaps } from './swaps.js';

const services = [AddedDevices, ExtraProofs, OwnDevices, PassTopUps, PublicAddresses, SwapQuota, Swaps];

/** What guests do for themselves with a pass that they have proved is theirs. */
@Module({
  imports: [AccessModule, BrandsModule, GatewaysModule, LoginsModule, VouchersModule],
  providers: services,
  exports: services,
})
export class GuestsModule {}
