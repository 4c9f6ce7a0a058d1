import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-shadow': 'error', 'no-var': 'error', 'prefer-const': 'error' } },
  { files: ['tools/page/*.js'], languageOptions: { globals: globals.browser } },
  { files: ['tests/page/*.js'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
