import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Data flows one way, so each folder may import only the folders listed for it. */
const mayImport = {
  math: '',
  optimize: 'math',
  mechanisms: 'math optimize',
  settings: 'math mechanisms',
  model: 'math settings',
  regression: 'math model',
  market: 'math optimize mechanisms settings',
  library: 'math optimize settings model regression market',
  table: 'math settings',
  study: 'math settings model table',
  guess: 'math settings table study',
  record: 'math optimize mechanisms settings model table study guess market',
  plan: 'math optimize settings model regression table study guess market record',
  followup: 'math optimize mechanisms settings model regression table study guess market record',
  output: 'math mechanisms settings model regression study market record plan followup',
  cli: 'mechanisms settings regression table study guess market record plan followup output',
};
const runsInBrowser = [
  'math',
  'optimize',
  'mechanisms',
  'settings',
  'model',
  'regression',
  'library',
];

const layers = Object.entries(mayImport).map(([folder, allowed]) => {
  const others = Object.keys(mayImport).filter(
    (name) => ![folder, ...allowed.split(' ')].includes(name),
  );
  const portable = runsInBrowser.includes(folder);
  const patterns = [
    { regex: `^(\\.\\./)+(${others.join('|')})/`, message: 'See docs/architecture.md.' },
    ...(portable ? [{ regex: '^[^.]', message: 'The core uses no Node API or package.' }] : []),
  ];
  return {
    files: [`src/${folder}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', ...(portable ? ['process', 'Buffer'] : [])],
    },
  };
});

const APPROXIMATED =
  'pow exp expm1 log log1p log2 log10 cbrt hypot sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh';
const message = 'Engines differ in its last bit. Use src/math/portable.ts.';
/** Squares, constant powers of two and powers of a bigint are exact everywhere. */
const EXACT_POWERS = [
  '[right.value=2]',
  '[left.value=2][right.raw=/^\\d+$/]',
  '[left.value=2][right.argument.raw=/^\\d+$/]',
  '[left.bigint]',
];
const PACKED_DECLARATION = {
  selector: `VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']`,
  message: 'Declare each on a line of its own, and not as const [a, b] = [x, y].',
};
const forbidden = {
  'no-restricted-properties': [
    'error',
    ...APPROXIMATED.split(' ').map((property) => ({ object: 'Math', property, message })),
  ],
  'no-restricted-syntax': [
    'error',
    { selector: `[operator='**']:not(${EXACT_POWERS.join(', ')})`, message },
    { selector: `[operator='**=']`, message },
    { selector: `MemberExpression[object.name='Math'][computed=true]`, message },
    PACKED_DECLARATION,
  ],
};

export default defineConfig(
  { ignores: ['dist', 'bench/generated'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts'], extends: [typescript.configs.strict] },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      ...forbidden,
    },
  },
  layers,
);
