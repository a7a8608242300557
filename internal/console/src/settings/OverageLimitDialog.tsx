import { useState } from "react";
import { mutate } from "../api/client";
import { formatExact } from "../format";
import type { PriceFragment as Price, QuotaFragment as Quota } from "../gql/graphql";
import { useWorkspace } from "../shell/context";
import { Dialog, DialogForm } from "../ui/Dialog";
import { toast } from "../ui/toast";
import { ChangeSubscription, SetOverageLimit } from "./billingQuery";
import { OverageLimitField, parseLimit } from "./OverageLimitField";

interface Props {
  quota: Quota;
  price?: Price | null;
  /** What the subscription buys now. */
  bought?: { planId: string; priceId: string };
  onClose: () => void;
}

export function OverageLimitDialog({ quota, price, bought, onClose }: Props) {
  const { workspace, meterName } = useWorkspace();
  const [typed, setTyped] = useState(String(quota.overageLimit ?? 0));
  const limit = parseLimit(typed);
  const name = meterName(quota.eventType);

  async function save() {
    if (limit === undefined) return;
    // A subscription from before its plan sold overage lacks the metered price. A change to the same price adds it.
    if (limit > 0 && bought && typeof quota.overageLimit !== "number") {
      await mutate(ChangeSubscription, { input: { workspaceId: workspace.id, ...bought } });
    }
    await mutate(SetOverageLimit, { input: { workspaceId: workspace.id, eventType: quota.eventType, limit } });
    toast(limit > 0 ? `The overage limit for ${name} is ${formatExact(limit)}.` : `Overage for ${name} is off.`);
    onClose();
  }

  return (
    <Dialog title={`Overage limit for ${name}`} onClose={onClose}>
      <DialogForm submitLabel="Set limit" ready={limit !== undefined} onSubmit={save} onClose={onClose}>
        <OverageLimitField
          label="Most to buy in a period"
          quota={quota}
          price={price}
          typed={typed}
          onChange={setTyped}
          autoFocus
        />
      </DialogForm>
    </Dialog>
  );
}
