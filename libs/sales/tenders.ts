import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import type { Transaction } from '#libs/database';
import type { Site } from '#libs/sites';
import type { Reversal } from './sale-input.js';
import { tenderNames, type Sale, type SaleDraft, type Tender } from './sale.js';

/** Writes the sale and its vouchers. Called again for the same draft, it gives the same sale. */
export type CompleteSale = (tx: Transaction, reference?: string) => Promise<Sale>;

/** What a tender does beyond the ledger. The actor's rights have been checked before any step runs. */
export interface TenderSteps {
  /** Whether staff can take it. Without this step they cannot. */
  offeredAt?(site: Site): boolean | Promise<boolean>;
  /** Takes the money for a sale by staff. It runs outside any transaction, and twice at once after a double click. */
  collect?(actor: Actor, draft: SaleDraft, complete: CompleteSale): Promise<Sale>;
  /** Sends the money back, outside any transaction, and then has `Refunds.record` write the entry. */
  payBack?(actor: Actor, sale: Sale, reversal: Reversal): Promise<void>;
  /** Takes back what a sale with a holder bought. Without this step the holder's pass ends. */
  undo?(tx: Transaction, actor: Actor, sale: Sale): Promise<void>;
  /** What staff must do themselves for a refund. */
  advice?(sale: Sale): string;
}

const everywhere = (): boolean => true;

@Injectable()
export class Tenders {
  private readonly steps = new Map<Tender, TenderSteps>([
    ['cash', { offeredAt: everywhere, advice: () => 'Give the cash back from the drawer.' }],
    ['card', { offeredAt: everywhere, advice: () => 'Refund the amount on the card terminal.' }],
    ['complimentary', { offeredAt: everywhere }],
  ]);

  /** Call it from a constructor. */
  add(tender: Tender, steps: TenderSteps): void {
    this.steps.set(tender, steps);
  }

  of(tender: Tender): TenderSteps {
    return this.steps.get(tender) ?? {};
  }

  async offeredAt(site: Site): Promise<Tender[]> {
    const offered: Tender[] = [];
    for (const tender of tenderNames) if (await this.of(tender).offeredAt?.(site)) offered.push(tender);
    return offered;
  }
}
