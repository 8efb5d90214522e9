import { Global, Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { BrandsModule } from '#libs/brands';
import { LoginsModule } from '#libs/logins';
import { SitesModule } from '#libs/sites';
import { GuestPages } from './guest-pages.js';
import { LoginPage } from './login-page.js';
import { PortalLinks } from './portal-links.js';
import { Tickets } from './tickets.js';

const parts = [GuestPages, LoginPage, PortalLinks, Tickets];

/** What guests' pages are built from. It is global because the brand editor previews them. */
@Global()
@Module({ imports: [AccessModule, BrandsModule, LoginsModule, SitesModule], providers: parts, exports: parts })
export class PortalParts {}
