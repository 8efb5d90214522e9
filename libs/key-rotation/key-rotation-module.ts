import { Module } from '@nestjs/common';
import { VouchersModule } from '#libs/vouchers';
import { KeyHolder } from './key-holder.js';
import { KeyRotation } from './key-rotation.js';
import { Resealer } from './resealer.js';

@Module({ imports: [VouchersModule], providers: [KeyHolder, KeyRotation, Resealer], exports: [KeyHolder, KeyRotation] })
export class KeyRotationModule {}
