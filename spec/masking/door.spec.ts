import { finished, startNode } from '../support/child';

it('ESLint lets other folders import only the index of masking', async () => {
  const cases = [
    ['lib/conversion/rules.ts', '../masking'],
    ['lib/format/pretty/line.ts', '../../masking'],
    ['lib/index.ts', './masking'],
    ['lib/checks.ts', './masking'],
  ];
  const script = `(async () => {
    const eslint = new (require('eslint').ESLint)();
    for (const [filePath, door] of ${JSON.stringify(cases)}) {
      const [{ messages }] = await eslint.lintText(\`import '\${door}';\\nimport '\${door}/names';\`, { filePath });
      console.log(JSON.stringify(messages.map(({ line, ruleId }) => ({ line, ruleId }))));
    }
  })()`;
  const { lines } = await finished(startNode(['-e', script]));
  expect(lines()).toEqual(cases.map(() => [{ line: 2, ruleId: 'no-restricted-imports' }]));
});
