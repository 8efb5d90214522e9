import { Module } from '@nestjs/common';
import { RoomLoginModule } from '#libs/room-login';
import { StaysModule } from '#libs/stays';
import { ServiceGate } from './service-gate.js';
import { ServicesController } from './services-controller.js';
import { StayTickets } from './stay-tickets.js';
import { UpgradeController } from './upgrade-controller.js';

@Module({
  imports: [RoomLoginModule, StaysModule],
  controllers: [UpgradeController, ServicesController],
  providers: [ServiceGate, StayTickets],
})
export class StayPagesModule {}
