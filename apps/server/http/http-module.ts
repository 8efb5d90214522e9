import { Global, Module } from '@nestjs/common';
import { APP_FILTER } from '@nestjs/core';
import { ProblemFilter, ProblemPages } from './problem-filter.js';

@Global()
@Module({ providers: [ProblemPages, { provide: APP_FILTER, useClass: ProblemFilter }], exports: [ProblemPages] })
export class HttpModule {}
