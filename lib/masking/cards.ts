import type { OnFound } from './mask';
import { wordsOf } from './names';

// One in ten numbers has a right check digit by chance, so the name before a number counts too.

export const CARD_REASON = 'card number';

/** What a name says of a long number under it. */
export type CardHint = 'card' | 'other' | undefined;

/** The issuers' prefixes and lengths, each with a public test number. */
const CARDS = [
  /^4(\d{12}|\d{15}|\d{18})$/, // Visa: 4242424242424242
  /^(5[1-5]\d\d|222[1-9]|22[3-9]\d|2[3-6]\d\d|27[01]\d|2720)\d{12}$/, // Mastercard: 5555555555554444
  /^3[47]\d{13}$/, // American Express: 378282246310005
  /^(6011|64[4-9]\d|65\d\d)\d{12,15}$/, // Discover: 6011111111111117
  /^35(2[89]|[3-8]\d)\d{12,15}$/, // JCB: 3566002020360505
  /^3(0[0-5]|[689]\d)(\d{11}|\d{13})$/, // Diners Club: 36227206271667
  /^62\d{14,17}$/, // UnionPay: 6200000000000005
];

/**
 * `4242424242424242` or `4242 4242 4242 4242`, but not within a longer number, an ID or a decimal,
 * and not after a sign, as in `+49…` or `blk_-49…`. In `card+4242…` from a form, `+` is a space.
 */
export const CARD_DIGITS =
  /(?<!\d\.|[A-Za-z\d]_|-|(?<![A-Za-z\d])\+)[2-6]\d{3}(?:\d{9,15}|[ -]\d{4}[ -]\d{4}[ -]\d{4}(?:[ -]\d{3}(?!\w))?|[ -]\d{6}[ -]\d{4,5}|[ -]\d{4}[ -]\d{4}[ -]\d|[ -]\d{3}[ -]\d{3}[ -]\d{3})(?!\w|[.-]\w)/;

/** How each match of `CARD_DIGITS` starts. */
export const CARD_CUE = '[2-6]\\d{3}[\\d -]\\d{3}[\\d -]{5}';

/** `cardNumber`, `cc` or `Visa` */
const CARD_WORD =
  /^((credit|debit)?cards?(number|num|no)?|cc(n|num|number)?|pan|visa|mastercard|amex|diners|discover|jcb|unionpay|maestro)$/;

/** The last word of `order_id`, `trackingNumber` or `bytes`, before any `number` or `code`. */
const OTHER_WORD = new RegExp(
  `^(${[
    'id|uid|snowflake|order|invoice|tracking|shipment|serial|sequence|seq|cursor|offset|inode|nonce|seed',
    '(order|user|item|product|message|trace|span)id|hash|checksum|version|revision|block',
    'barcode|ean|upc|gtin|isbn|sku|sscc|imei|imsi|iccid',
    'phone|telephone|tel|mobile|msisdn|fax|whatsapp',
    'byte|size|length|count|total|amount|balance|wei|timestamp|ts|time|at|ns|us|nano|micro',
  ].join('|')})s?\\d{0,2}$`,
);

/** `order_id` in `"order_id": "`, and `order number` in `order number #`, at the end of a text. */
const LABEL_BEFORE = /[A-Za-z][\w.-]*(?: (?:number|no\.?|code))?(?=[\\"':=# ]{1,8}$)/;
/** `4242 4242 4242 4242` or `3782 822463 10005`, as cards are printed. */
const IN_GROUPS = /^\d{4}( \d{4} \d{4} \d{4}| \d{6} \d{4})/;
const LOOK_BACK = 48;

export function cardHintOf(name: string): CardHint {
  const words = wordsOf(name.slice(-LOOK_BACK));
  if (words.some((word) => CARD_WORD.test(word))) return 'card';
  const last = words.findLast((word) => !/^(number|num|no|nr|code|\d+)s?$/.test(word));
  // `created_at` is a time, but in `failed at 4242…` the word says nothing.
  const isBareWord = words.length === 1 && /^(at|us)$/.test(last ?? '');
  return last && !isBareWord && OTHER_WORD.test(last) ? 'other' : undefined;
}

function hasCheckDigit(digits: string): boolean {
  let sum = 0;
  for (let at = 0; at < digits.length; at++) {
    const digit = Number(digits[digits.length - 1 - at]) * (at % 2 === 1 ? 2 : 1);
    sum += digit > 9 ? digit - 9 : digit;
  }
  return sum % 10 === 0;
}

const couldBeCard = (digits: string): boolean =>
  CARDS.some((card) => card.test(digits)) && hasCheckDigit(digits);

/** Nearly all cards have 15 or 16 digits. Other lengths need a card's groups or a card's name. */
function fitsHint(written: string, hint: CardHint): boolean {
  if (hint === 'card' || IN_GROUPS.test(written)) return true;
  if (hint === 'other') return false;
  return written.length === 15 || written.length === 16 || /\D/.test(written);
}

export function isCardNumber(value: number, hint: CardHint): boolean {
  if (value < 3e12 || !Number.isSafeInteger(value)) return false;
  return couldBeCard(String(value)) && fitsHint(String(value), hint);
}

function hintBefore(text: string, at: number): CardHint {
  const before = text.slice(Math.max(at - LOOK_BACK, 0), at);
  const nearest = cardHintOf(LABEL_BEFORE.exec(before)?.[0] ?? '');
  return nearest ?? (cardHintOf(before) === 'card' ? 'card' : undefined);
}

/** Reports digits that `CARD_DIGITS` matched, if they are a card's. `hint` is from the field's name. */
export function checkCard(
  text: string,
  start: number,
  written: string,
  hint: CardHint,
  onFound: OnFound,
): void {
  // A fifth group is part of a long number, or the security code after a number of 16 digits.
  const card = [written, written.replace(/(?<=^.{19})[ -]\d{3}$/, '')].find((each) =>
    couldBeCard(each.replace(/\D/g, '')),
  );
  // A field's name says nothing of a number in a sentence, unless that name is a card's.
  const isInSentence = /[a-z]{2} $/i.test(text.slice(Math.max(start - 3, 0), start));
  const ofField = isInSentence && hint === 'other' ? undefined : hint;
  if (card && fitsHint(card, hintBefore(text, start) ?? ofField))
    onFound([start, start + card.length], CARD_REASON);
}
