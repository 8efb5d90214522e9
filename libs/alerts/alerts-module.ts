import { Module } from '@nestjs/common';
import { MailModule } from '#libs/mail';
import { SitesModule } from '#libs/sites';
import { Alerts } from './alerts.js';

@Module({ imports: [MailModule, SitesModule], providers: [Alerts], exports: [Alerts] })
export class AlertsModule {}
