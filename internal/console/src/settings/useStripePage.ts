import { useState } from "react";
import { useAction } from "../api/useAction";

/** Sends the browser to a page at Stripe from one of several buttons, and keeps the wait and any refusal with that button. */
export function useStripePage() {
  const action = useAction();
  const [pressed, setPressed] = useState<string>();
  return {
    open(button: string, createSession: () => Promise<{ url: string } | null | undefined>) {
      if (action.pending) return;
      setPressed(button);
      action.run(async () => {
        const session = await createSession();
        if (session) location.assign(session.url);
      });
    },
    isPending: (button: string) => action.pending && pressed === button,
    errorOf: (button: string) => (pressed === button ? action.error : undefined),
  };
}
