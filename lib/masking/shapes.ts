import { onFirstUse } from '../values/first-use';
import { CARD_CUE, CARD_DIGITS, CARD_REASON, checkCard, type CardHint } from './cards';
import type { OnFound } from './mask';

// Secrets that can be told by their shape, under any name. Each pattern starts at the start of a
// word, and fails within a bounded distance or consumes what it reads, so a scan is linear.

/** Tokens with a prefix. Write the prefixes out, as a search is quick only for plain text. */
const PREFIXED: [reason: string, prefixes: string, rest: RegExp][] = [
  [
    'private key',
    '-----BEGIN ',
    /[A-Z\d ]{0,30}PRIVATE KEY[A-Z ]{0,10}-----[^]*?(?:-----END [A-Z\d ]{1,50}-----|$)/,
  ],
  ['private key', 'AGE-SECRET-KEY-1', /[A-Z\d]{50,}/],
  ['JWT', 'eyJ', /(?<![_-]eyJ)[\w-]{8,}(?:\.[\w-]*){2,4}/],
  ['Stripe token', 'sk_live_|sk_test_|rk_live_|rk_test_', /[A-Za-z\d]{16,}/],
  ['webhook token', 'whsec_', /[A-Za-z\d+/]{24,}=*/], // Of Stripe and Svix
  ['GitHub token', 'ghp_|gho_|ghu_|ghs_|ghr_', /[A-Za-z\d]{30,}/],
  ['GitHub token', 'github_pat_', /\w{40,}/],
  ['GitLab token', 'glpat-|gldt-|glrt-|glptt-|glcbt-', /[\w.-]{20,}/],
  ['Slack token', 'xoxa-|xoxb-|xoxe-|xoxp-|xoxr-|xoxs-|xapp-', /\d[A-Za-z\d-]{10,}/],
  ['AI service token', 'sk-proj-|sk-svcacct-|sk-admin-|sk-ant-|sk-or-', /[\w-]{20,}/],
  ['AI service token', 'sk-', /[A-Za-z\d]{32,}/],
  ['AI service token', 'xai-|pplx-|r8_', /[A-Za-z\d]{36,}/],
  ['AWS token', 'AKIA|ASIA', /[A-Z\d]{16}(?![A-Za-z\d])/],
  ['Google token', 'AIza', /[\w-]{35}/],
  ['Google token', 'ya29\\.', /[\w.-]{20,}/],
  ['Google token', 'GOCSPX-', /[\w-]{20,}/],
  ['SendGrid token', 'SG\\.', /[\w-]{16,32}\.[\w-]{32,}/],
  ['npm token', 'npm_', /[A-Za-z\d]{36}/],
  ['PyPI token', 'pypi-AgE', /[\w-]{40,}/],
  ['Docker Hub token', 'dckr_pat_', /[\w-]{20,}/],
  ['Hugging Face token', 'hf_', /[A-Za-z\d]{30,}/],
  ['Groq token', 'gsk_', /[A-Za-z\d]{40,}/],
  ['Shopify token', 'shpat_|shpca_|shppa_|shpss_', /[A-Za-z\d]{32}/],
  ['Square token', 'sq0atp-|sq0csp-', /[\w-]{22,}/],
  ['DigitalOcean token', 'doo_v1_|dop_v1_|dor_v1_', /[A-Za-z\d]{64}/],
  ['Vault token', 'hvs\\.|hvb\\.|hvr\\.', /[\w-]{24,}/],
  ['Doppler token', 'dp\\.', /(?:pt|st|sa|ct)\.[\w.]{40,}/],
  ['Grafana token', 'glsa_|glc_', /[\w+/=]{32,}/],
  ['Sentry token', 'sntrys_|sntryu_', /[\w+/=]{32,}/],
  ['New Relic token', 'NRAK-', /[A-Z\d]{27}/],
  ['Linear token', 'lin_api_', /[A-Za-z\d]{40}/],
  ['Notion token', 'ntn_', /[A-Za-z\d]{40,}/],
  ['Atlassian token', 'ATATT3', /[\w=-]{40,}/],
  ['Postman token', 'PMAK-', /[A-Za-z\d-]{50,}/],
  ['Supabase token', 'sbp_|sb_secret_', /[\w-]{24,}/],
  ['Mailgun token', 'key-', /[\da-f]{32}(?![\w-])/],
  ['Brevo token', 'xkeysib-', /[\w-]{40,}/],
  ['HubSpot token', 'pat-na|pat-eu', /\d-[\da-f-]{36}/],
  ['Databricks token', 'dapi', /[\da-f]{32}/],
  ['PlanetScale token', 'pscale_', /(?:pw|tkn|oauth)_[\w.-]{30,}/],
  ['Tailscale token', 'tskey-', /[a-z]{3,8}-[\w-]{20,}/],
  ['Mapbox token', 'sk\\.eyJ', /[\w-]{20,}\.[\w-]{16,}/],
  ['password hash', '\\$2a|\\$2b|\\$2y', /\$\d\d\$[\w./]{53}/],
  ['password hash', '\\$argon2', /(?:id|i|d)\$[\w$=,+/]{30,}/],
];

/** Tokens with no prefix. The `cue` is plain text that is in each match, or just before it. */
const UNPREFIXED: [reason: string, cue: string, pattern: RegExp][] = [
  [
    'Slack token',
    '\\.slack\\.com/',
    /(?<=hooks\.slack\.com\/(?:services|workflows|triggers)\/)[\w/]{20,}/,
  ],
  [
    'Discord token',
    '/api/webhooks/',
    /(?<=discord(?:app)?\.com\/api\/webhooks\/\d{1,24}\/)[\w-]{30,}/,
  ],
  ['Mailchimp token', '-us\\d', /[\da-f]{32}-us\d\d?(?![\w-])/],
  ['Telegram token', ':AA', /(?:bot)?\d{8,10}:AA[\w-]{33}/],
];

const REASONS = [...UNPREFIXED, ...PREFIXED].map((token) => token[0]);

export const SHAPE_STARTS = PREFIXED.map(([, prefixes]) => prefixes);
export const SHAPE_CUES = [...UNPREFIXED.map(([, cue]) => cue), CARD_CUE];

/**
 * An escape such as `\n` or `%20` ends a word too. As a choice between two lookbehinds, this would
 * make a search slower.
 */
export const WORD_START = '(?<![A-Za-z\\d](?<!\\\\[nrt]|%[\\dA-F]{2}))';

/** Every shape starts with a long word, a card's first group or a PEM's dashes. Most words do not. */
const MAY_START = '(?=[!-~]{13}|\\d{4}[ -]|-----)';

/** It has a group for each of the tokens, and then one for a card's digits. */
const anyShape = onFirstUse(() => {
  const sources = [
    ...UNPREFIXED.map(([, , pattern]) => pattern.source),
    ...PREFIXED.map(([, prefixes, rest]) => `(?:${prefixes})${rest.source}`),
    CARD_DIGITS.source,
  ];
  return new RegExp(`${WORD_START}${MAY_START}(?:(${sources.join(')|(')}))`, 'g');
});

/** Whether `text` is what `explain` calls a shape, and is not also a likely name, as `JWT` is. */
export const isShapeReason = (text: string): boolean =>
  text === CARD_REASON || (text.includes(' ') && REASONS.includes(text));

/** `cardHint` is from the name of the field that the text is in. */
export function findShapes(text: string, cardHint: CardHint, onFound: OnFound): void {
  const shape = anyShape();
  shape.lastIndex = 0;
  for (let found = shape.exec(text); found; found = shape.exec(text)) {
    const reason = REASONS[found.indexOf(found[0], 1) - 1];
    if (reason) onFound([found.index, shape.lastIndex], reason);
    else checkCard(text, found.index, found[0], cardHint, onFound);
  }
}
