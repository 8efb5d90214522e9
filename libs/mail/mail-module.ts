import { Module } from '@nestjs/common';
import { BrandsModule } from '#libs/brands';
import { SitesModule } from '#libs/sites';
import { Mail } from './mail.js';
import { MailServer } from './mail-server.js';
import { Stationery } from './stationery.js';

@Module({ imports: [BrandsModule, SitesModule], providers: [Mail, MailServer, Stationery], exports: [Mail] })
export class MailModule {}
