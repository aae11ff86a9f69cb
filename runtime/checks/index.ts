/** Watches a running firmware from outside, and names driver bugs as they happen. */

export { type CheckOptions, Checks } from './checks';
