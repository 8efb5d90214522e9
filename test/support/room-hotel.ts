import { addDays, dayAt } from '#libs/sites';
import type { SimulatorOptions } from '../../apps/simulator/index.js';
import type { TestFoyer } from './foyer.js';

export const ZONE = 'Europe/Paris';

const offered = {
  free: { name: 'Standard', prices: {}, gatewayPlan: 'Basic', devices: 2 },
  fast: { name: 'Fast', prices: { EUR: 900 }, gatewayPlan: 'Premium', devices: 3 },
  suite: { name: 'Suite', prices: { EUR: 1500 }, gatewayPlan: 'Premium', devices: 6 },
};
type PlanName = keyof typeof offered;

/** A hotel with room login on the named plans, and Ms Smith in room 214 for two nights. */
export async function roomHotel(
  foyer: TestFoyer,
  names: PlanName[],
  { pms: settings, quirks }: { pms?: object; quirks?: SimulatorOptions['quirks'] } = {},
) {
  const plans = {} as Record<PlanName, string>;
  for (const name of Object.keys(offered) as PlanName[]) plans[name] = await foyer.addPlan(offered[name]);
  const methods = { voucher: {}, room: { plans: names.map((name) => plans[name]) } };
  const hotel = await foyer.addHotel({ methods }, { timeZone: ZONE, quirks });
  const configure = (fields: object) => foyer.api.ok('patch', `/sites/${hotel.slug}/pms`, fields);
  if (settings) await configure(settings);

  const { pms, faults } = hotel.gateway;
  /** So many days from the hotel's today. */
  const day = (days: number) => addDays(dayAt({ timeZone: ZONE }, foyer.clock.now()), days);
  const smith = pms.checkIn({ room: '214', name: 'Smith', firstName: 'Ann', departure: day(2) });

  /** A new device signs in, as Ms Smith unless told otherwise. */
  async function signIn(fields: Record<string, string> = {}, guest = hotel.guest()) {
    return { guest, reply: await guest.logIn('room', { room: '214', surname: 'Smith', ...fields }) };
  }
  return {
    hotel,
    plans,
    pms,
    faults,
    smith,
    day,
    configure,
    signIn,
    /** What reached the guests' bills. */
    amounts: () => pms.postings.map(({ amount }) => amount),
    stays: () => foyer.api.items(`/stays?site=${hotel.slug}`),
    charges: () => foyer.api.items(`/room-charges?site=${hotel.slug}`),
    sales: () => foyer.api.items(`/sales?site=${hotel.slug}`),
  };
}
