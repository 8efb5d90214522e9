import { Module } from '@nestjs/common';
import { subjects } from '../subjects.js';

@Module({ imports: subjects })
export class PortalModule {}
