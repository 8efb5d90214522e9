import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR, SECOND } from '#libs/runtime';
import type { Chain } from './chain.js';
import type { Dice } from './dice.js';
import type { Node } from './nodes.js';

const WRITES = ['account_add', 'auth_login', 'auth_login', 'pms_post', 'auth_logout', 'account_delete'];
const CALLS = [...WRITES, 'pms_post', 'device_status', 'account_get', 'pms_billing_log'];

async function until(isSo: () => boolean, atMostMs: number) {
  for (const end = Date.now() + atMostMs; !isSo() && Date.now() < end;) await sleep(2);
}

/**
 * Lets a node do some work, then kills it with requests under way. Two kills in three first wait for a write to reach a
 * gateway, which acts on it once the node is dead: the moment at which Foyer knows least.
 */
export async function killAtWork({ nodes, hotels, diary }: Chain, node: Node, dice: Dice) {
  const [answers, op, isAimed] = [dice.between(5, 40), dice.pick(WRITES), !dice.oneIn(3)];
  await until(() => node.answered >= answers, 10 * SECOND);
  await until(() => node.underWay > 0, SECOND);
  const held = isAimed ? hotels.map(({ gateway }) => gateway.faults.hold(op)) : [];
  const isHeld = isAimed && (await Promise.race([...held.map(({ reached }) => reached.then(() => true)), sleep(700)]));
  await until(() => node.underWay > 0, SECOND);

  diary.count('kills');
  if (node.underWay > 0) diary.count('kills with requests under way');
  if (isHeld) diary.count('kills with a write held at a gateway');
  await nodes.kill(node);
  for (const call of held) call.release();
}

/** The first hotel is never rebooted, since a reboot also wipes out the evidence of who was wrongly online. */
export async function troubleAGateway({ hotels, diary }: Chain, dice: Dice) {
  const hotel = dice.pick(hotels);
  const { faults } = hotel.gateway;
  const troubles = {
    'replies dropped': () => faults.loseReply(dice.pick(CALLS)),
    'requests dropped': () => faults.loseRequest(dice.pick(CALLS)),
    'clocks skewed': () => faults.skewClock(dice.between(-26, 26) * HOUR),
    'gateways rebooted': () => {
      hotel.reboots++;
      return faults.reboot();
    },
  };
  const mayReboot = hotel !== hotels[0] && dice.oneIn(8);
  const trouble = mayReboot
    ? 'gateways rebooted'
    : dice.pick(['replies dropped', 'replies dropped', 'requests dropped', 'clocks skewed'] as const);
  diary.count(trouble);
  await troubles[trouble]();
}

export async function restartPostgres({ postgres, diary }: Chain, dice: Dice) {
  const how = dice.pick(['orderly', 'crash'] as const);
  diary.count(`PostgreSQL restarts (${how})`);
  await postgres?.restart(() => sleep(dice.between(0, 500)), how);
}
