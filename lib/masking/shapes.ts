// Secrets that can be told by their shape, under any name. Each pattern starts at the start of a
// word, and fails within a bounded distance or consumes what it reads, so a scan is linear.

const TOKENS = [
  /-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY[A-Z ]{0,10}-----[^]*?(?:-----END [A-Z\d ]{1,50}-----|$)/,
  /(?<![_-])eyJ[\w-]{8,}(?:\.[\w-]*){2,4}/, // A JWT or JWE
  /[sr]k_(?:live|test)_[A-Za-z\d]{16,}/, // Stripe
  /whsec_[A-Za-z\d+/]{24,}=*/, // Stripe's and Svix's webhooks
  /gh[pousr]_[A-Za-z\d]{30,}/, // GitHub
  /github_pat_\w{40,}/,
  /gl(?:pat|dt|rt|ptt|cbt)-[\w.-]{20,}/, // GitLab
  /(?:xox[abeprs]|xapp)-\d[A-Za-z\d-]{10,}/, // Slack
  /(?<=hooks\.slack\.com\/(?:services|workflows|triggers)\/)[\w/]{20,}/,
  /(?<=discord(?:app)?\.com\/api\/webhooks\/\d{1,24}\/)[\w-]{30,}/,
  /sk-(?:proj|svcacct|admin|ant|or)-[\w-]{20,}/, // OpenAI, Anthropic and OpenRouter
  /sk-[A-Za-z\d]{32,}/,
  /(?:AKIA|ASIA)[A-Z\d]{16}(?![A-Za-z\d])/, // AWS
  /AIza[\w-]{35}/, // Google
  /ya29\.[\w.-]{20,}/,
  /GOCSPX-[\w-]{20,}/,
  /SG\.[\w-]{16,32}\.[\w-]{32,}/, // SendGrid
  /npm_[A-Za-z\d]{36}/,
  /pypi-AgE[\w-]{40,}/,
  /dckr_pat_[\w-]{20,}/, // Docker Hub
  /hf_[A-Za-z\d]{30,}/, // Hugging Face
  /gsk_[A-Za-z\d]{40,}/, // Groq
  /shp(?:at|ca|pa|ss)_[A-Za-z\d]{32}/, // Shopify
  /sq0(?:atp|csp)-[\w-]{22,}/, // Square
  /do[opr]_v1_[A-Za-z\d]{64}/, // DigitalOcean
  /hv[sbr]\.[\w-]{24,}/, // HashiCorp Vault
  /dp\.(?:pt|st|sa|ct)\.[\w.]{40,}/, // Doppler
  /(?:glsa|glc|sntrys|sntryu)_[\w+/=]{32,}/, // Grafana and Sentry
  /NRAK-[A-Z\d]{27}/, // New Relic
  /lin_api_[A-Za-z\d]{40}/, // Linear
  /ntn_[A-Za-z\d]{40,}/, // Notion
  /ATATT3[\w=-]{40,}/, // Atlassian
  /PMAK-[A-Za-z\d-]{50,}/, // Postman
  /(?:sbp|sb_secret)_[\w-]{24,}/, // Supabase
  /AGE-SECRET-KEY-1[A-Z\d]{50,}/,
  /(?:bot)?\d{8,10}:AA[\w-]{33}/, // Telegram
];

/** The issuers' prefixes and lengths. */
const CARDS = [
  /^4(\d{12}|\d{15}|\d{18})$/, // Visa
  /^(5[1-5]\d\d|222[1-9]|22[3-9]\d|2[3-6]\d\d|27[01]\d|2720)\d{12}$/, // Mastercard
  /^3[47]\d{13}$/, // American Express
  /^(6011|64[4-9]\d|65\d\d)\d{12,15}$/, // Discover
  /^35(2[89]|[3-8]\d)\d{12,15}$/, // JCB
  /^3(0[0-5]|[689]\d)(\d{11}|\d{13})$/, // Diners Club
  /^62\d{14,17}$/, // UnionPay
];

/** Digits in a row or in a card's groups, and not within a longer number, an ID or a decimal. */
const DIGITS =
  /(?<![\d][.-]|[A-Za-z\d][_-])[2-6]\d{3}(?:\d{9,15}|[ -]\d{4}[ -]\d{4}[ -]\d{4}|[ -]\d{6}[ -]\d{4,5})(?![\w]|[.-]\w)/;

function hasCheckDigit(digits: string): boolean {
  let sum = 0;
  for (let at = 0; at < digits.length; at++) {
    const digit = Number(digits[digits.length - 1 - at]) * (at % 2 === 1 ? 2 : 1);
    sum += digit > 9 ? digit - 9 : digit;
  }
  return sum % 10 === 0;
}

function isCard(digits: string): boolean {
  return CARDS.some((card) => card.test(digits)) && hasCheckDigit(digits);
}

export function isCardNumber(value: number): boolean {
  return value >= 3e12 && Number.isSafeInteger(value) && isCard(String(value));
}

/**
 * An escape such as `\n` or `%20` ends a word too. As a choice between two lookbehinds, this would
 * make a search several times slower on Node 20.
 */
export const WORD_START = '(?<![A-Za-z\\d](?<!\\\\[nrt]|%[\\dA-F]{2}))';

export const SHAPE_SOURCE = [DIGITS, ...TOKENS].map(({ source }) => source).join('|');

const SHAPE = new RegExp(
  `${WORD_START}(?:(${DIGITS.source})|${TOKENS.map(({ source }) => source).join('|')})`,
  'g',
);

export function maskShapes(text: string, mask: (secret: string) => string): string {
  return text.replace(SHAPE, (found, digits?: string) =>
    digits === undefined || isCard(digits.replace(/\D/g, '')) ? mask(found) : found,
  );
}
