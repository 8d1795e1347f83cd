// What participants are told. People often bid as if they were haggling, so it says why not to.

import type { SavedPlan } from '../plan/make.js';
import { withDecimals } from '../text.js';
import type { Report } from './blocks.js';

export const NOTICE_TITLE = 'How your pay is set';

/** It names no amount but the plan's limits, since any example would tell people what to ask. */
export function noticeReport({ settings, code }: SavedPlan): Report {
  const { mechanism, decimals, currency, minPayment, maxPayment } = settings;
  const { bidDecimalMark = '.', unreadable, repeatedBids = 'error' } = settings;
  const money = (amount: number) => {
    const digits = withDecimals(amount, decimals);
    return `${digits.replace('.', bidDecimalMark)}${currency ? ` ${currency}` : ''}`;
  };
  const choice =
    mechanism === 'uniform-price'
      ? 'It picks those with the lowest prices, and pays them all the same.'
      : 'It looks at everyone’s price, and at your background details, because we need a mix of people.';
  const rules = [
    minPayment !== undefined && `Nobody who is picked gets less than ${money(minPayment)}.`,
    maxPayment !== undefined &&
      `Nobody gets more than ${money(maxPayment)}, and a higher price is never picked.`,
    'Ties between people who are alike are drawn by lot, so it does not help to reply first.',
    `Write your price as one number${currency ? `, in ${currency}` : ''}, in digits${decimals === 0 ? '' : `, with a ${bidDecimalMark === '.' ? 'point' : 'comma'} before any decimals`}.`,
    unreadable === 'skip' && 'If we cannot read it, you will not be picked.',
    repeatedBids !== 'error' && `If you send more than one, the ${repeatedBids} counts.`,
  ];
  return [
    { heading: 'What happens' },
    'We ask for your price: the least that you would be glad to take part for. By naming it, you promise to take part if you are picked and paid at least that much.',
    `A computer program then picks people within a fixed budget. ${choice} You may not be picked.`,
    'If you are picked, you get at least your price. Your pay is the highest price at which you would still have been picked, so your own price has no effect on it.',
    { heading: 'Why your true price is best in this auction' },
    'Nobody knows in advance what your pay would be. Your price only decides whether you are picked.',
    'If you ask for more than your true price, your pay does not go up. But you may not be picked, and so miss pay that you would have been glad of.',
    'If you ask for less, your pay does not change either. But you may be picked for less than your time is worth, and you have promised to take part.',
    'All this is about this one auction. If we hold another later, it is separate, and we promise nothing here about it.',
    { heading: 'Getting paid' },
    'You are paid only if you finish the study. Your pay may arrive in more than one part.',
    'The researchers will see your price, and so will anyone who checks the payments for them. It is not shown to other participants.',
    { heading: 'The rules' },
    rules.filter(Boolean).join(' '),
    `These rules were fixed before anyone named a price. Their code is ${code}. Any change to them would change the code, so an auditor can check that we kept to them.`,
  ];
}
