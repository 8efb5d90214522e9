import { Module } from '@nestjs/common';
import { Brands } from './brands.js';
import { Looks } from './looks.js';
import { Pictures } from './pictures.js';

@Module({ providers: [Brands, Looks, Pictures], exports: [Brands, Looks, Pictures] })
export class BrandsModule {}
