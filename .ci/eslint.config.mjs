import js from '@eslint/js';
import globals from 'globals';

export default [
    js.configs.recommended,
    {
        languageOptions: {sourceType: 'script'},
        rules: {
            'eqeqeq': 'error',
            'no-shadow': 'error',
            'no-var': 'error',
            'prefer-const': 'error',
            'strict': ['error', 'global'],
        },
    },
    // The page supports browsers from 2023.
    {files: ['data/web/*.js'], languageOptions: {ecmaVersion: 2022, globals: globals.browser}},
    // Test scripts run in Node.js, and send some of their functions to the page.
    {files: ['tests/**/*.js'], languageOptions: {globals: {...globals.node, ...globals.browser}}},
];
