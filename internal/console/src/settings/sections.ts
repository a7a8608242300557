import { useEffect, useRef } from "react";
import { useLocationProperty } from "wouter/use-browser-location";

type Section = "plans" | "overage" | "packs" | "terms";

/** A link that leads straight to one card of the settings page. */
export const settingsPath = (workspaceId: string, section: Section) => `/workspaces/${workspaceId}/settings#${section}`;

/** Gives a ref for an element in a card, which is scrolled into view once it has loaded if the link names it. */
export function useLinkedSection<Target extends HTMLElement>(section: Section, isLoaded: boolean) {
  const inside = useRef<Target>(null);
  const show = useLocationProperty(() => location.hash) === `#${section}` && isLoaded;
  useEffect(() => {
    if (show) inside.current?.closest("section")?.scrollIntoView();
  }, [show]);
  return inside;
}
