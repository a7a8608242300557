import { readFileSync } from "node:fs";

/** The audit log's actions, read from the Go constants that declare them. */
export function auditActions(): string[] {
  const source = readFileSync(new URL("../../audit/event.go", import.meta.url), "utf8");
  const actions = source.match(/(?<= Action = ")[^"]+/g);
  if (!actions) throw new Error("internal/audit/event.go declares no constants of the type Action.");
  return actions.sort();
}
