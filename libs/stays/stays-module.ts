import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { GatewaysModule } from '#libs/gateways';
import { PlansModule } from '#libs/plans';
import { SitesModule } from '#libs/sites';
import { Arrivals } from './arrivals.js';
import { ExtraProof } from './extra-proof.js';
import { Follower } from './follower.js';
import { PmsLink } from './pms-link.js';
import { PmsServices } from './pms-services.js';
import { PmsSetup } from './pms-setup.js';
import { Rounds } from './rounds.js';
import { StayBook } from './stay-book.js';
import { Stays } from './stays.js';

const shared = [Arrivals, ExtraProof, Follower, PmsLink, PmsServices, PmsSetup, StayBook, Stays];

@Module({
  imports: [AccessModule, GatewaysModule, PlansModule, SitesModule],
  providers: [...shared, Rounds],
  exports: shared,
})
export class StaysModule {}
