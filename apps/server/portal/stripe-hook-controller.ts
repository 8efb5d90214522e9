import { Body, Controller, Headers, HttpCode, Param, Post } from '@nestjs/common';
import { found, Malformed } from '#libs/problems';
import { StripeEvents } from '#libs/shop';
import { Sites } from '#libs/sites';
import { ProblemPages } from '../http/problem-filter.js';

/** Stripe's webhooks: one address for the chain's account, and one for each site that has its own. */
@Controller('hooks/stripe')
export class StripeHookController {
  constructor(
    private readonly events: StripeEvents,
    private readonly sites: Sites,
    problems: ProblemPages,
  ) {
    // Stripe's dashboard shows the reply to whoever is setting the webhook up.
    problems.under(
      '/hooks/stripe',
      ({ message }, _, reply) => void reply.type('text/plain; charset=utf-8').send(message),
    );
  }

  @Post(['', ':site'])
  @HttpCode(204)
  async receive(
    @Param('site') slug: string | undefined,
    @Body() body: unknown,
    @Headers('stripe-signature') signature = '',
  ): Promise<void> {
    const keysOf = slug ? found(await this.sites.find(slug), 'webhook').id : null;
    if (!Buffer.isBuffer(body)) throw new Malformed('An event is sent as JSON.');
    await this.events.receive(keysOf, body, signature);
  }
}
