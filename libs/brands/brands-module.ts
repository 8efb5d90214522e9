import { Module } from '@nestjs/common';
import { Looks } from './looks.js';

@Module({ providers: [Looks], exports: [Looks] })
export class BrandsModule {}
