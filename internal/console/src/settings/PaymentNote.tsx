import { useEffect, useRef, useState } from "react";
import { useSearchParams } from "wouter";
import { refresh } from "../api/useData";
import { toast } from "../ui/toast";

const patience = 60_000;

/** Refreshes the page while something is awaited from Stripe: often at first, and then less so. Tells whether it is taking long. */
export function useAwaitStripe(): boolean {
  const [isSlow, setIsSlow] = useState(false);
  useEffect(() => {
    const timeout = setTimeout(() => setIsSlow(true), patience);
    return () => clearTimeout(timeout);
  }, []);
  useEffect(() => {
    const interval = setInterval(() => document.hidden || refresh(), isSlow ? 10_000 : 2000);
    return () => clearInterval(interval);
  }, [isSlow]);
  return isSlow;
}

/**
 * Whether the browser is back from paying in Checkout, and `hasArrived` does not yet find what was bought.
 * Once it does, the query that says so leaves the address, so that a reload or a bookmark does not wait again.
 */
export function useIsConfirming(bought: "plan" | "credits", hasArrived: (query: URLSearchParams) => boolean): boolean {
  const [query, setQuery] = useSearchParams();
  const isBack = query.get("paid") === bought;
  const isDone = isBack && hasArrived(query);
  useEffect(() => {
    if (!isDone) return;
    toast(bought === "plan" ? "The subscription has started." : "The credits have been added.");
    setQuery({}, { replace: true });
    refresh();
  }, [isDone, bought, setQuery]);
  return isBack && !isDone;
}

/** Gives a ref for a note that is scrolled into view when it appears. */
export function useShownAtOnce() {
  const note = useRef<HTMLParagraphElement>(null);
  useEffect(() => {
    note.current?.scrollIntoView({ block: "center" });
  }, []);
  return note;
}

export function ConfirmingPayment({ children }: { children: string }) {
  const isSlow = useAwaitStripe();
  const note = useShownAtOnce();
  return (
    <p className="note note-accent" role="status" ref={note}>
      <span className="spinner" />
      <span>
        <strong>Your payment is being confirmed.</strong> {children}
        {isSlow &&
          " This is taking longer than usual, as it does with a bank debit. You need not pay again, or keep this page open."}
      </span>
    </p>
  );
}
