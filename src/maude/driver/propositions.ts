export * from './propositions/propositions.js';
