import { Controller, Get, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Pictures } from '#libs/brands';
import { found } from '#libs/problems';
import { Needs } from '../http/needs.js';

@Controller('pictures')
export class PicturesController {
  constructor(private readonly pictures: Pictures) {}

  @Get(':picture')
  @Needs('public')
  async show(@Param('picture') id: string, @Res() reply: FastifyReply): Promise<void> {
    const { contentType, bytes } = found(await this.pictures.find(id), 'picture');
    await reply.type(contentType).header('cache-control', 'public, max-age=31536000, immutable').send(bytes);
  }
}
