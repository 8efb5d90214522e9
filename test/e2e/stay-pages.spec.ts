import { describe, expect, test } from 'vitest';
import { MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { roomHotel } from '../support/room-hotel.js';

const foyer = useFoyer();

describe('upgrading', () => {
  test('each upgrade charges the difference once, and moves every device', async () => {
    const { signIn, plans, amounts } = await roomHotel(foyer, ['free', 'fast', 'suite']);
    const { guest: phone, reply } = await signIn({ plan: plans.free });
    const { guest: laptop } = await signIn();
    const offer = await (await reply.follow()).click('Upgrade');
    const [status] = await Promise.all([1, 2].map(async () => (await offer.submit('Upgrade')).follow()));
    await foyer.settle();
    expect([phone, laptop].map(({ online, device }) => online && device.account?.planName)).toEqual([
      'Premium',
      'Premium',
    ]);

    expect((await offer.submit('Upgrade', { plan: plans.suite })).alert).toContain('price has changed');
    const next = await status!.click('Upgrade');
    expect(next.text).toMatch(/Suite.*€6\.00/);
    expect((await (await next.submit('Upgrade')).follow()).text).not.toContain('Upgrade');
    expect(amounts()).toEqual([900, 600]);
  });

  test("the stay's cap leaves out what would pass it", async () => {
    const { signIn, plans } = await roomHotel(foyer, ['free', 'fast', 'suite'], { pms: { stayCap: 1000 } });
    const offer = await (await (await signIn({ plan: plans.free })).reply.follow()).click('Upgrade');
    expect(offer.text).not.toContain('Suite');
    expect((await offer.submit('Upgrade', { plan: plans.suite })).status).toBe(422);
  });

  test('a known MAC alone buys nothing', async () => {
    const { hotel, signIn, plans } = await roomHotel(foyer, ['free', 'fast']);
    const { guest } = await signIn({ plan: plans.free });
    const status = await (await guest.arrive()).follow();
    const ticket = new URL(status.url).searchParams.get('ticket')!;
    expect((await guest.post(`/login/${hotel.slug}/upgrade`, { ticket, plan: plans.fast })).location).toContain(
      '/manage',
    );
  });

  test('in a shared room, the surname says whose bill it is', async () => {
    const { signIn, plans, pms } = await roomHotel(foyer, ['free', 'fast']);
    const okafor = pms.checkIn({ room: '214', name: 'Okafor' });
    const offer = await (await (await signIn({ plan: plans.free })).reply.follow()).click('Upgrade');
    expect((await offer.submit('Upgrade', { surname: 'Jones' })).status).toBe(422);
    await offer.submit('Upgrade', { surname: 'Okafor' });
    expect(pms.postings).toMatchObject([{ guestNo: okafor.guestNo }]);
  });
});

describe('the departure date as proof', () => {
  test('no page gives it away', async () => {
    const { signIn, configure } = await roomHotel(foyer, ['free']);
    const { reply } = await signIn();
    expect((await reply.follow()).text).toContain('Valid until');
    await configure({ extraProof: 'departure' });
    const { text } = await reply.follow();
    expect(text).toContain('Until you check out');
    expect(text).not.toMatch(/Valid until|\d days?/);
  });

  test('a swap needs it', async () => {
    const { signIn, day } = await roomHotel(foyer, ['free'], { pms: { extraProof: 'departure' } });
    const [{ guest: first }] = [await signIn(), await signIn()];
    const { guest, reply } = await signIn();
    expect((await reply.submit('[name=departure]', { departure: day(1) })).alert).toContain('does not match');
    expect([first.online, guest.online]).toEqual([true, false]);
    await reply.submit('[name=departure]', { departure: day(2) });
    expect(guest.online).toBe(true);
  });
});

describe("the PMS's services", () => {
  async function withServices() {
    const room = await roomHotel(foyer, ['free'], { pms: { messages: true, bill: true, expressCheckOut: true } });
    room.pms.addBillItem('214', { description: 'Dinner <b>', amount: 4250 });
    const { guest, reply } = await room.signIn();
    const status = await reply.follow();
    const open = async (link: string, departure = room.day(2)) =>
      (await (await status.click(link)).submit('Continue', { departure })).follow();
    return { ...room, guest, status, open };
  }

  test('are off by default', async () => {
    const { signIn } = await roomHotel(foyer, ['free']);
    const { guest, reply } = await signIn();
    expect((await reply.follow()).text).not.toMatch(/Messages|bill|check-out/);
    for (const page of ['messages', 'bill', 'check-out']) {
      expect((await guest.get(reply.location!.replace('/status', `/${page}`))).status).toBe(404);
    }
  });

  test('the bill needs the departure date, and needs it again later', async () => {
    const { pms, open, day, guest } = await withServices();
    pms.addBillItem('214', { description: 'Commission', amount: 0, displayed: false });
    expect(await open('bill', day(1))).toMatchObject({ status: 422, text: expect.not.stringContaining('Dinner') });
    const bill = await open('bill');
    expect(bill.text).toMatch(/Dinner <b>.*€42\.50.*Balance.*€42\.50/);
    expect(bill.text).not.toContain('Commission');
    foyer.clock.advance(16 * MINUTE);
    expect((await guest.get(bill.url)).text).toContain('Your departure date');
  });

  test('a message can be read and deleted', async () => {
    const { pms, open } = await withServices();
    pms.addMessage('214', 'Your taxi | is here');
    const messages = await open('Messages');
    expect(messages.text).toContain('Your taxi | is here');
    await messages.submit('Delete');
    expect((await (await messages.submit('Delete')).follow()).text).toContain('no messages');
  });

  test('express check-out takes only the balance that was shown, and ends the Wi-Fi', async () => {
    const { pms, faults, open, guest } = await withServices();
    const review = await open('Express check-out');
    pms.addBillItem('214', { description: 'Minibar', amount: 500 });
    const changed = await review.submit('Pay €42.50');
    expect([changed.alert, pms.guests('214').length]).toEqual([expect.stringContaining('has changed'), 1]);

    faults.loseReply('pms_bill_checkout');
    expect((await changed.submit('Pay €47.50')).text).toContain('You are checked out');
    await foyer.settle();
    expect([pms.guests('214'), guest.online]).toEqual([[], false]);
  });

  test("an old link shows nothing of the room's next guest", async () => {
    const { pms, open, guest } = await withServices();
    const bill = await open('bill');
    pms.checkOut('214');
    pms.checkIn({ room: '214', name: 'Smith' });
    pms.addBillItem('214', { description: 'Champagne', amount: 9000 });
    expect((await guest.get(bill.url)).text).not.toMatch(/Champagne|Dinner/);
  });
});
