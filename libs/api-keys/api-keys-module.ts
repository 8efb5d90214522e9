import { Module } from '@nestjs/common';
import { SitesModule } from '#libs/sites';
import { ApiKeys } from './api-keys.js';

@Module({ imports: [SitesModule], providers: [ApiKeys], exports: [ApiKeys] })
export class ApiKeysModule {}
