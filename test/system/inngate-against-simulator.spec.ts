import { describe, expect, test } from 'vitest';
import { ResultCode } from '#libs/inngate';
import { defaultQuirks, type Quirks } from '../../apps/simulator/index.js';
import { HOUR, NOW, openHotel, refusedWith, useEveryModule } from './inngate-tour.js';

/** The other values of each quirk that is not a plain switch. Those that stop calls have tests of their own below. */
const ALTERNATIVES: { [Name in keyof Quirks]?: Quirks[Name][] } = {
  errorStatus: [403, 500],
  contentType: ['text/html', ''],
  charset: ['latin1'],
  lineEnding: ['crlf'],
  release: ['1.01'],
  sidParameter: ['SID'],
  successUrlQuery: ['kept', 'appended-blindly'],
  idleLogoutCode: [0],
  logoutAccounting: ['error'],
  volumeUpdate: ['adds'],
  duplicateCode: [98],
  noAccountsCode: [0],
  codeAffixLimit: ['minimum'],
  pmsType: ['fcs', 'galaxy', 'hobic', 'prologic'],
  pmsDateFormat: ['YYMMDD', 'YYYYMMDD', 'YYYY-MM-DD', 'blank'],
  pmsNameForm: ['SURNAME, First', 'First Surname', 'Title Surname'],
  pmsGuestStatus: [''],
  emptyPostCheck: ['zero', 'error'],
  cardAmountUnit: ['minor'],
  vlanAccessControl: ['blank', 'absent'],
};

const variations: Partial<Quirks>[] = Object.entries(defaultQuirks).flatMap(([name, usual]) => {
  const values = typeof usual === 'boolean' ? [!usual] : (ALTERNATIVES[name as keyof Quirks] ?? []);
  return values.map((value) => ({ [name]: value }));
});

describe('every module', () => {
  test('that the gateway lists has a typed call', async () => {
    const hotel = await openHotel();
    await useEveryModule(hotel);
    const called = new Set(hotel.simulator.calls.map(({ op }) => op));
    expect([...called].sort()).toEqual((await hotel.gateway.api.modules()).map(({ name }) => name).sort());
  });

  test.each([
    ...variations,
    { pmsType: 'galaxy', galaxyFolio: 'guest-no' },
    { pmsType: 'galaxy', galaxyFolio: 'any' },
    { legacyTls: true, keepAlive: false, charset: 'latin1', lineEnding: 'crlf', blankLines: true, release: '1.01' },
  ] satisfies Partial<Quirks>[])('works with %j', async (quirks) => useEveryModule(await openHotel(quirks)));
});

describe('a gateway that turns calls away', () => {
  test.each([
    ['html', 'html'],
    ['forbidden', 'html'],
    ['redirect', 'redirect'],
    ['empty', 'empty'],
    ['oversized', 'oversized'],
    ['reset', 'connection-lost'],
  ] as const)('with %s is reported as %s', async (callerBlocked, reason) => {
    const { gateway } = await openHotel({ callerBlocked });
    await expect(gateway.api.version()).rejects.toMatchObject({ reason });
  });

  test('for their rate is reported with its HTTP status', async () => {
    const { gateway } = await openHotel({ callsPerSecond: 1 });
    await gateway.api.version();
    await expect(gateway.api.version()).rejects.toMatchObject({ name: 'NotAnInnGate', httpStatus: 429 });
  });

  test('for a missing module refuses them', async () => {
    const { gateway } = await openHotel({ missingModules: ['plan_get_all'] });
    await expect(gateway.plans.list()).rejects.toMatchObject(refusedWith(ResultCode.UnknownModule));
  });

  test('for the password says so', async () => {
    const { gateway } = await openHotel({}, { apiPassword: 'wrong' });
    await expect(gateway.accounts.list()).rejects.toMatchObject({ name: 'WrongApiPassword' });
  });
});

describe('a faulty gateway', () => {
  test.each([3 * HOUR, -3 * HOUR])('whose clock is out by %i ms gets and gives the right dates', async (skewMs) => {
    const { simulator, gateway, add } = await openHotel();
    simulator.faults.skewClock(skewMs);
    const validUntil = new Date(NOW + HOUR);
    await add({ userId: 'guest-1', validFrom: 'now', validUntil });

    expect(gateway.clockOffsetMs).toBe(skewMs);
    expect(simulator.accounts()).toMatchObject([{ validUntil: (NOW + HOUR + skewMs) / 1000 }]);
    expect(await gateway.accounts.get({ userId: 'guest-1' })).toMatchObject([{ validUntil }]);
    expect(await gateway.accounts.list()).toMatchObject([{ validFrom: new Date(NOW), validUntil }]);
  });

  test('that loses the reply to a posting is not asked twice', async () => {
    const { simulator, gateway } = await openHotel();
    simulator.pms.checkIn({ room: '101', name: 'Sample' });
    simulator.faults.loseReply('pms_post');
    await gateway.api.version();
    const posting = gateway.pms.post({ roomNo: '101', amountMinorUnits: 500 });

    await expect(posting).rejects.toMatchObject({ name: 'OutcomeUnknown' });
    expect(await gateway.pms.billingLog()).toMatchObject([{ amountMinorUnits: 500 }]);
  });

  test('that fails to delete an account is not taken to have lost it', async () => {
    const { simulator, gateway, add } = await openHotel();
    await add({ userId: 'guest-1' });
    simulator.faults.refuse('account_delete', 98);
    await expect(gateway.accounts.delete({ userIds: ['gone', 'guest-1'] })).rejects.toMatchObject(refusedWith(98));
  });

  test('that is down trips the breaker, and is used again once it is up', async () => {
    const { simulator, gateway, add } = await openHotel({}, { breaker: { failures: 1, coolDownMs: 0 } });
    await simulator.faults.down();
    await expect(add({})).rejects.toMatchObject({ name: 'GatewayUnreachable' });
    expect(gateway.circuit).toBe('half-open');
    simulator.faults.up();
    expect(await add({})).toHaveLength(1);
    expect(gateway.circuit).toBe('closed');
  });

  test('that is swapped for another never hears the password', async () => {
    const { simulator, gateway } = await openHotel();
    await gateway.api.version();
    await simulator.replaceCertificate();
    await expect(gateway.plans.list()).rejects.toMatchObject({ fingerprintSha256: simulator.certificateSha256 });
    expect(simulator.calls).toHaveLength(1);
  });
});
