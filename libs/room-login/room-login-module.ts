import { Module } from '@nestjs/common';
import { GuestsModule } from '#libs/guests';
import { LoginsModule } from '#libs/logins';
import { PlansModule } from '#libs/plans';
import { RoomChargesModule } from '#libs/room-charges';
import { StaysModule } from '#libs/stays';
import { Offers } from './offers.js';
import { PlanChoice } from './plan-choice.js';
import { Purchases } from './purchases.js';
import { Residents } from './residents.js';
import { RoomMethod } from './room-method.js';
import { SwapProof } from './swap-proof.js';
import { Upgrades } from './upgrades.js';

const shared = [Offers, Purchases, Residents, Upgrades];

@Module({
  imports: [GuestsModule, LoginsModule, PlansModule, RoomChargesModule, StaysModule],
  providers: [...shared, PlanChoice, RoomMethod, SwapProof],
  exports: shared,
})
export class RoomLoginModule {}
