// The only file of this folder that other folders may import. ESLint holds that.

export { pickHeaders } from './headers';
export { createMasker, type Masker } from './masker';
export { toRules, type Redact, type RedactRules } from './options';
export type { SecretBySibling, SiblingSecrets } from './siblings';
export { maskUrl } from './text';
export type { NameRule, Walk } from './walk';
