import { describe, expect, it } from 'vitest';
import { MEGABYTE } from '#libs/languages';
import { MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { makeVouchers } from '../support/vouchers.js';

const foyer = useFoyer();

async function meteredCode(dataMegabytes: number) {
  const plan = await foyer.addPlan({ gatewayPlan: 'Metered', dataMegabytes, devices: 2, durationMinutes: 600 });
  return (await makeVouchers(foyer, { plan, count: 1 }))[0]!.code;
}

describe('a data allowance', () => {
  it('is shared between the devices, and follows the one that uses it', async () => {
    const [hotel, code] = [await foyer.addHotel(), await meteredCode(100)];
    const [phone, laptop] = [hotel.guest(), hotel.guest()];
    await phone.logIn('voucher', { code });
    expect(phone.device.bytesLeft).toBe(100 * MEGABYTE);
    phone.device.use(20 * MEGABYTE);
    await laptop.logIn('voucher', { code });
    expect([phone.device.bytesLeft, laptop.device.bytesLeft]).toEqual([40 * MEGABYTE, 40 * MEGABYTE]);

    laptop.device.use(40 * MEGABYTE);
    expect(laptop.online).toBe(false);
    const status = await (await laptop.arrive()).follow();
    expect(laptop.online).toBe(true);
    expect(status.text).toContain('40 MB');
  });

  it('is refilled by no logout, reboot or move to another hotel', async () => {
    const [here, there, code] = [await foyer.addHotel(), await foyer.addHotel(), await meteredCode(100)];
    const phone = here.guest();
    const status = await (await phone.logIn('voucher', { code })).follow();
    phone.device.use(30 * MEGABYTE);
    await status.submit('Log out');
    await phone.logIn('voucher', { code });
    phone.device.use(30 * MEGABYTE);
    await here.gateway.faults.reboot();
    await phone.arrive();
    expect(phone.device.bytesLeft).toBe(40 * MEGABYTE);

    phone.device.use(10 * MEGABYTE);
    phone.device.leave();
    const roaming = there.guest({ mac: phone.mac });
    await roaming.arrive();
    await foyer.settle(6 * MINUTE);
    expect(roaming.device.bytesLeft).toBe(30 * MEGABYTE);
  });

  it.each(['sets', 'adds'] as const)('ends access when spent, on a gateway that %s volumes', async (volumeUpdate) => {
    const [hotel, code] = [await foyer.addHotel({}, { quirks: { volumeUpdate } }), await meteredCode(5000)];
    const guest = hotel.guest();
    await guest.logIn('voucher', { code });
    guest.device.use(4999 * MEGABYTE);
    await foyer.settle(MINUTE);
    expect(guest.online).toBe(true);
    guest.device.use(MEGABYTE);
    await foyer.settle(MINUTE);
    expect(guest.online).toBe(false);
    expect((await guest.arrive()).alert).toContain('used up');
    expect((await hotel.guest().logIn('voucher', { code })).alert).toContain('used up');
  });

  it('is not sold as unlimited by a gateway plan that counts nothing', async () => {
    const hotel = await foyer.addHotel({ gateway: { admission: 'sid-only' } }, { quirks: { sidAloneAdmits: true } });
    const guest = hotel.guest();
    expect((await guest.logIn('voucher', { code: await meteredCode(100) })).status).toBe(503);
    expect(guest.online).toBe(false);
  });
});
