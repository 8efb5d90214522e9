import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { useFoyer } from '../support/foyer.js';
import { startReceiver } from '../support/receiver.js';
import { signIn } from '../support/staff.js';

const foyer = useFoyer();

test('an owner adds a webhook, tests it, replays what it refused, and deletes it', async () => {
  const [person, receiver] = [await signIn(foyer, 'owner'), await startReceiver()];
  const form = await (await person.get('/admin/webhooks')).click('New webhook');
  const refused = await form.submit('Save webhook', { url: receiver.url });
  expect(refused.alert).toContain('Choose at least one event.');

  const created = await refused.submit('Save webhook', { events: 'sale.created' });
  const [secret] = /whsec_[\w+/]+=/.exec(
    created.dom.textContent +
      created.dom
        .querySelectorAll('input')
        .map((input) => input.getAttribute('value'))
        .join(),
  )!;
  const webhook = await created.click('Continue');
  expect(webhook.html).not.toContain('whsec_');

  receiver.answer = (response) => response.writeHead(503).end();
  await webhook.submit('Send a test');
  await foyer.settle();
  const log = await person.get(webhook.url);
  expect(log.text).toContain('The receiver answered 503.');

  receiver.answer = (response) => response.end();
  await log.submit('tbody form button');
  await foyer.settle();
  const { body, headers } = receiver.requests.at(-1)!;
  expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: 'webhook.tested' });
  expect((await person.get('/admin/webhooks')).text).toContain('Delivered');

  await (await webhook.click('Edit')).submit('Save webhook', { description: 'Ledger' });
  expect((await (await webhook.submit('Pause')).follow()).text).toMatch(/Ledger.*Resume/);
  expect((await (await webhook.submit('Delete')).follow()).text).toContain('No webhooks yet');
});
