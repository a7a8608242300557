import { writeFile } from "node:fs/promises";
import { button, expect, expectAccessibleOnBothScreens, heading, signIn, someone, test } from "./fixtures";

test("past the cap on free workspaces, the form says what to do and leads there", async ({ server, newBrowser }) => {
  const plansFile = test.info().outputPath("plans.yaml");
  await writeFile(plansFile, "default: free\nplans: [{id: free, name: Free, workspaces_per_user: 1}]");
  const replica = await server.startReplica({ PLANS_FILE: plansFile });
  const { url } = replica;
  try {
    const owner = someone("owner");
    const workspaceId = await server.createWorkspace(owner, "The <b>first</b>");
    const page = await newBrowser(url);
    await page.goto(`${url}/new`);
    await signIn(page, owner);
    await page.getByLabel("Workspace name").fill("The second");
    await button(page, "Create workspace").click();

    await expect(page.getByRole("alert")).toContainText(
      "A user can create 1 workspace on the Free plan, and you have created 1. To create another, first move 1 to another plan.",
    );
    const ways = page.getByRole("list", { name: "What you can do" }).getByRole("listitem");
    await expect(ways).toHaveText(["Change the plan of The <b>first</b> (now Free)", "See your invitations"]);
    await expect(page.getByLabel("Workspace name")).toHaveValue("The second");
    await expectAccessibleOnBothScreens(page, "cap");

    await page.route("**/graphql", (route) => route.abort());
    await button(page, "Create workspace").click();
    await expect(page.getByRole("alert")).toContainText("The server cannot be reached.");
    await expect(ways).toHaveCount(0);
    await page.unroute("**/graphql");

    await button(page, "Create workspace").click();
    await page.getByRole("link", { name: /^Change the plan of/ }).click();
    await expect(heading(page, "Settings")).toBeVisible();
    expect(page.url()).toBe(`${url}/workspaces/${workspaceId}/settings#plans`);
  } finally {
    await replica.stop();
  }
});
