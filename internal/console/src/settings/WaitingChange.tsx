import { CalendarClock, ShieldCheck } from "lucide-react";
import { mutate } from "../api/client";
import { useAction } from "../api/useAction";
import { formatDate } from "../format";
import { useWorkspace } from "../shell/context";
import { Button } from "../ui/Button";
import { ErrorNote } from "../ui/Message";
import { toast } from "../ui/toast";
import { ChangeSubscription, type Subscription } from "./billingQuery";
import { useAwaitStripe, useShownAtOnce } from "./PaymentNote";

/** A change of plan that waits for the period's end, or for the owner to confirm its payment. */
export function WaitingChange({ subscription }: { subscription: Subscription }) {
  const { workspace } = useWorkspace();
  const { plan, priceId, pendingPlan, confirmationUrl, periodEnd } = subscription;
  const action = useAction();
  if (!pendingPlan && !confirmationUrl) return null;

  async function withdraw() {
    await mutate(ChangeSubscription, { input: { workspaceId: workspace.id, planId: plan.id, priceId } });
    toast(`The change was withdrawn, and the subscription stays with ${plan.name}.`);
  }

  return (
    <div className="stack">
      {confirmationUrl ? (
        <Confirmation url={confirmationUrl} />
      ) : (
        <p className="note note-accent">
          <CalendarClock />
          <span>
            <strong>
              The subscription moves to {pendingPlan?.id === plan.id ? "another price" : pendingPlan?.name} on{" "}
              {formatDate(periodEnd)}.
            </strong>{" "}
            To cancel it in the billing portal instead, withdraw this change first.
          </span>
        </p>
      )}
      <div className="row">
        <Button isPending={action.pending} onPress={() => action.run(withdraw)}>
          Withdraw the change
        </Button>
      </div>
      <ErrorNote>{action.error}</ErrorNote>
    </div>
  );
}

function Confirmation({ url }: { url: string }) {
  useAwaitStripe();
  const note = useShownAtOnce();
  return (
    <p className="note note-warning" role="status" ref={note}>
      <ShieldCheck />
      <span>
        <strong>Your bank wants the payment for this change confirmed.</strong> The plan changes once you confirm it,
        which you can do for up to a day.{" "}
        <a href={url} target="_blank" rel="noreferrer">
          Confirm the payment
        </a>
      </span>
    </p>
  );
}
