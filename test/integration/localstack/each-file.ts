// Runs ahead of each of the stack's test files, and points it at its worker's stack.
import { inject } from "vitest";

const environments = inject("awsEnvironments");
// Workers are numbered from 1, and files that run at once never share a number.
export const awsEnvironment = environments[(Number(process.env.VITEST_POOL_ID) - 1) % environments.length];

Object.assign(process.env, awsEnvironment);
