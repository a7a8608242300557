import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";
import { auditActions } from "./build/auditActions.ts";
import { basePathInPages } from "./build/basePathInPages.ts";
import { completeNotices } from "./build/completeNotices.ts";
import { scriptBudget } from "./build/scriptBudget.ts";

const notices = "THIRD_PARTY_NOTICES.txt";

export default defineConfig({
  plugins: [react(), basePathInPages(), scriptBudget("index", 250_000), completeNotices(notices)],
  define: { AUDIT_ACTIONS: JSON.stringify(auditActions()) },
  css: {
    postcss: {
      plugins: [
        {
          // GraphiQL inlines fonts as data URLs, which are large and which the security policy refuses.
          postcssPlugin: "drop-inline-fonts",
          AtRule: {
            "font-face": (rule) => {
              if (rule.toString().includes("data:")) rule.remove();
            },
          },
        },
      ],
    },
  },
  build: {
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    license: { fileName: notices },
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    rolldownOptions: {
      input: ["index.html", "playground.html", "unconfigured.html"],
      // Libraries' directives for server components and the React compiler mean nothing in a bundle.
      onLog: (level, log, report) => {
        if (log.code !== "MODULE_LEVEL_DIRECTIVE") report(level, log);
      },
    },
  },
  test: { include: ["src/**/*.test.ts"] },
});
