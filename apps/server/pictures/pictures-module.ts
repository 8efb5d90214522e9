import { Module } from '@nestjs/common';
import { BrandsModule } from '#libs/brands';
import { PicturesController } from './pictures-controller.js';

@Module({ imports: [BrandsModule], controllers: [PicturesController] })
export class PicturesModule {}
