import Handlebars from 'handlebars';
import type { Checkout } from './account.js';
import { amountInWords } from './amounts.js';

const template = Handlebars.compile(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Pretend checkout</title>
<style>
  body { font: 1rem/1.5 system-ui, sans-serif; max-width: 24rem; margin: 3rem auto; padding: 0 1rem }
  input, button { font: inherit; box-sizing: border-box; width: 100%; padding: .75rem; margin: .25rem 0 1rem }
</style>
<body>
<main>
  <h1>Pretend checkout</h1>
  <p>This page stands in for Stripe. It takes no card, and no money moves.</p>
  <h2>{{product}}</h2>
  {{#if isOpen}}
  <form method="post">
    <label>E-mail <input name="email" type="email" value="sample.guest@example.com" required></label>
    <button>Pay {{price}}</button>
  </form>
  {{else}}
  <p>This checkout is {{session.status}}.</p>
  {{/if}}
  {{#if session.cancel_url}}<a href="{{session.cancel_url}}">Back</a>{{/if}}
</main>
</body>
</html>`);

export function checkoutPage({ session, product }: Checkout): string {
  const price = amountInWords(session.amount_total, session.currency);
  return template({ session, product, price, isOpen: session.status === 'open' });
}
