import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

// The files on the ground floor of lib/, which may import each other.
const GROUND = [
  'checks',
  'exit',
  'faults',
  'levels',
  'line',
  'option-names',
  'patch',
  'pending-callbacks',
  'process-wide',
  'record',
  'timers',
];

// The layout, top row first. A folder imports only from rows below its own.
const ROWS = [
  ['index', 'adapters', 'testing', 'cli'],
  ['http', 'outgoing'],
  ['work'],
  ['logger'],
  ['format', 'propagation'],
  ['context', 'output', 'transport'],
  ['tracers'],
  GROUND,
  ['conversion'],
  ['masking'],
  ['values'],
];

const MASKING_DOOR = {
  regex: '(^|/)masking/',
  message: 'Import masking through its index, as in "../masking".',
};

const importDirection = ROWS.flatMap((row, height) =>
  row.map((name) => {
    const own = row === GROUND ? GROUND : [name];
    const barred = ROWS.slice(0, height + 1)
      .flat()
      .filter((other) => !own.includes(other));
    const isFile = name === 'index' || row === GROUND;
    const regex = `^(${isFile ? '\\./' : '(\\.\\./)+'}(${barred.join('|')})(/|$)|[./]+$|winston-scope)`;
    const message = 'Imports run down the layout: see docs/architecture.md.';
    return {
      files: [isFile ? `lib/${name}.ts` : `lib/${name}/**`],
      rules: {
        'no-restricted-imports': ['error', { patterns: [{ regex, message }, MASKING_DOOR] }],
      },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', 'coverage', '**/.next'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['examples/next/**/*.js'],
    languageOptions: { sourceType: 'module', parserOptions: { ecmaFeatures: { jsx: true } } },
  },
  { files: ['**/*.{ts,mts}'], extends: [typescript.configs.recommended] },
  {
    files: ['lib/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // Hooks keep the method that they replace and call it with the original `this`.
      '@typescript-eslint/unbound-method': 'off',
      // Two statements dressed as one.
      'no-sequences': ['error', { allowInParentheses: false }],
    },
  },
  // What runs for each request or line.
  {
    files: [
      'lib/{http,work,conversion,masking,values,outgoing}/**',
      'lib/adapters/{koa,hono,express/index,fastify/index,grpc/server}.ts',
    ],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'AssignmentExpression[left.type="MemberExpression"] > :function.right, PropertyDefinition > :function.value',
          message: 'Name or bind the function first: see "Young garbage" in docs/architecture.md.',
        },
      ],
    },
  },
  {
    files: ['spec/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'ExpressionStatement > CallExpression[callee.object.name="fc"]',
          message: 'Await it, or the test passes before its property is checked.',
        },
      ],
    },
  },
  // Escaping control characters means matching them.
  { rules: { 'no-control-regex': 'off' } },
  importDirection,
);
