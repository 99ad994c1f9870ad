export { type Found, search } from './search.js';
