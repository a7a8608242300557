import { useState } from "react";
import { Form } from "react-aria-components";
import { useLocation } from "wouter";
import { errorCode, mutate } from "../api/client";
import { useAction } from "../api/useAction";
import { graphql } from "../gql";
import { Button } from "../ui/Button";
import { Field } from "../ui/fields";
import { ErrorNote } from "../ui/Message";
import { Page } from "../ui/Page";
import { WaysPastTheCap } from "./WaysPastTheCap";

const CreateWorkspace = graphql(`
  mutation CreateWorkspace($name: String!) {
    createWorkspace(input: { name: $name }) {
      workspace {
        id
      }
    }
  }
`);

export function NewWorkspacePage() {
  const [, navigate] = useLocation();
  const [name, setName] = useState("");
  const [isAtCap, setIsAtCap] = useState(false);
  const action = useAction();

  async function create() {
    setIsAtCap(false);
    try {
      const { createWorkspace } = await mutate(CreateWorkspace, { name });
      if (createWorkspace) navigate(`/workspaces/${createWorkspace.workspace.id}/members`);
    } catch (error) {
      setIsAtCap(errorCode(error) === "QUOTA_EXCEEDED");
      throw error;
    }
  }

  return (
    <Page
      title="Create a workspace"
      description="A workspace holds a team's members, tokens and usage. You will be its owner."
    >
      <Form
        className="card card-body stack narrow"
        onSubmit={(event) => {
          event.preventDefault();
          action.run(create);
        }}
      >
        <Field
          label="Workspace name"
          description="Usually your company or team. You can change it later."
          value={name}
          onChange={setName}
          isRequired
          autoFocus
        />
        <ErrorNote>{action.error}</ErrorNote>
        {isAtCap && <WaysPastTheCap />}
        <div className="row">
          <Button type="submit" variant="primary" isPending={action.pending}>
            Create workspace
          </Button>
        </div>
      </Form>
    </Page>
  );
}
