import { useState } from "react";
import { useLocation } from "wouter";
import { mutate } from "../api/client";
import { graphql } from "../gql";
import { useWorkspace } from "../shell/context";
import { Button } from "../ui/Button";
import { ConfirmDialog } from "../ui/Dialog";
import { Field } from "../ui/fields";
import { Card } from "../ui/Page";
import { toast } from "../ui/toast";

const Delete = graphql(`
  mutation DeleteWorkspace($input: WorkspaceInput!) {
    deleteWorkspace(input: $input) {
      deletedId
    }
  }
`);

/** A page shows a run of spaces as one, and a keyboard may compose an accent either way. */
const asRead = (name: string) => name.normalize().replace(/\s+/g, " ").trim();

export function DeleteWorkspace() {
  const { workspace } = useWorkspace();
  const [, navigate] = useLocation();
  const [typed, setTyped] = useState<string>();

  async function remove() {
    await mutate(Delete, { input: { workspaceId: workspace.id } });
    toast(`${workspace.name} was deleted.`);
    navigate("/");
  }

  return (
    <Card
      title="Delete this workspace"
      description="This cannot be undone."
      actions={
        <Button variant="danger" onPress={() => setTyped("")}>
          Delete workspace
        </Button>
      }
    >
      {typed !== undefined && (
        <ConfirmDialog
          title="Delete this workspace?"
          submitLabel="Delete for good"
          ready={asRead(typed) === asRead(workspace.name)}
          onSubmit={remove}
          onClose={() => setTyped(undefined)}
        >
          <p>
            Every member and token loses access at once. Its usage and audit log are erased, apart from monthly totals
            for invoicing, and any subscription is cancelled.
          </p>
          <p>Open reservations are counted as used in full, so any overage that they come to is billed.</p>
          <Field
            label={
              <>
                Type{" "}
                <strong>
                  <bdi>{workspace.name}</bdi>
                </strong>{" "}
                to confirm
              </>
            }
            value={typed}
            onChange={setTyped}
            autoFocus
          />
        </ConfirmDialog>
      )}
    </Card>
  );
}
