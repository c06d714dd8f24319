/** One JSON line, in the form that Lambda's JSON logs have. */
export function log(
  level: "INFO" | "ERROR",
  message: string,
  fields: { readonly runId?: string; readonly [name: string]: unknown },
): void {
  process.stdout.write(`${JSON.stringify({ timestamp: new Date().toISOString(), level, message, ...fields })}\n`);
}
