import { Module } from '@nestjs/common';
import { LoginsModule } from '#libs/logins';
import { PlansModule } from '#libs/plans';
import { RoomChargesModule } from '#libs/room-charges';
import { StaysModule } from '#libs/stays';
import { Offers } from './offers.js';
import { PlanChoice } from './plan-choice.js';
import { Purchases } from './purchases.js';
import { Residents } from './residents.js';
import { RoomMethod } from './room-method.js';
import { Upgrades } from './upgrades.js';

const shared = [Offers, Purchases, Residents, Upgrades];

@Module({
  imports: [LoginsModule, PlansModule, RoomChargesModule, StaysModule],
  providers: [...shared, PlanChoice, RoomMethod],
  exports: shared,
})
export class RoomLoginModule {}
