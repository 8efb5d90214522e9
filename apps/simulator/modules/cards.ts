import { Refusal, refuse } from '../gateway/refusal.js';
import { randomText } from './credentials.js';
import type { Modules } from './module.js';

/** Well formed, and always declined. */
export const DECLINED_CARD = '4000000000000002';

/** The simulator plays the payment service itself: `paymentserver_host` is never contacted. */
export const cardModules: Modules = {
  cc_payflowpro_post(args, { quirks, clock, cardCharges }) {
    for (const name of ['paymentserver_host', 'vendor_id', 'vendor_password', 'partner']) args.required(name);
    const number = args.required('cc_number');
    const expiry = args.matching('cc_expiry', /^(0[1-9]|1[0-2])\d\d$/) ?? refuse(1, 'cc_expiry');
    const inMajorUnits = quirks.cardAmountUnit === 'major';
    const amount = args.matching('amount', inMajorUnits ? /^\d+(\.\d\d?)?$/ : /^\d+$/) ?? refuse(1, 'amount');

    const PNREF = randomText(12).toUpperCase();
    const decline = (RESULT: string, RESPMSG: string): never => {
      throw new Refusal(98, RESPMSG, { RESULT, PNREF, RESPMSG });
    };
    if (!passesLuhn(number)) decline('23', 'Invalid account number');
    if (expiry.slice(2) + expiry.slice(0, 2) < clock.local().toFormat('yyMM')) decline('24', 'Invalid expiration date');
    if (number === DECLINED_CARD) decline('12', 'Declined');

    const minorUnits = Math.round(Number(amount) * (inMajorUnits ? 100 : 1));
    cardCharges.push({
      reference: PNREF,
      minorUnits,
      invoice: args.text('invoice') ?? '',
      lastDigits: number.slice(-4),
    });
    const checked = (name: string): string => (args.text(name) ? 'Y' : 'X');
    return {
      ...{ RESULT: 0, PNREF, RESPMSG: 'Approved', AUTHCODE: randomText(6, 'num'), CVV2MATCH: checked('cc_csc') },
      ...{ AVSADDR: checked('cc_street'), AVSZIP: checked('cc_postalcode'), IAVS: 'N' },
      ...{ PROCAVS: '', PROCCVV2: '', AMEXID: '', AMEXPOSDATA: '' },
    };
  },
};

function passesLuhn(number: string): boolean {
  if (!/^\d{12,19}$/.test(number)) return false;
  const weighted = [...number].reverse().map((digit, place) => Number(digit) * (1 + (place % 2)));
  return weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}
