import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { featureName } from "../featureName";
import { useWorkspace } from "../shell/context";
import { Amount } from "../ui/Amount";

/** One line of a list of class `terms`. */
export function Term({ children }: { children: ReactNode }) {
  return (
    <li>
      <Check />
      <span>{children}</span>
    </li>
  );
}

interface LimitProps {
  eventType: string;
  limit: number;
  /** How often it renews, such as "a year". */
  per?: string;
  children?: ReactNode;
}

export function LimitTerm({ eventType, limit, per = "a period", children }: LimitProps) {
  const { meterName } = useWorkspace();
  return (
    <Term>
      <bdi>{meterName(eventType)}</bdi>: <Amount value={limit} /> {per}
      {children}
    </Term>
  );
}

export function FeatureTerms({ features }: { features: string[] }) {
  return features.map((feature) => (
    <Term key={feature}>
      <bdi>{featureName(feature)}</bdi>
    </Term>
  ));
}
