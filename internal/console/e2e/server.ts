import { expect } from "@playwright/test";
import { execFile } from "node:child_process";
import { chmod, mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import PostalMime from "postal-mime";
import type { Role } from "../src/gql/graphql";
import { startBinary, type Binary } from "./binary";

const serviceKey = "a-service-key-for-the-browser-tests";
export const operatorKey = "an-operator-key-for-the-browser-tests";

/** The real binary in dev mode, and short cuts through its API for setting a scene. */
export class Server {
  private constructor(
    readonly url: string,
    private readonly dataDir: string,
    private readonly output: () => string,
    readonly stop: () => Promise<void>,
    private readonly apiUrl = url,
  ) {}

  static async start(env: Record<string, string> = {}): Promise<Server> {
    const dataDir = await mkdtemp(join(tmpdir(), "workspaced-console-"));
    // Under root, PostgreSQL runs as another user, who has to reach its files.
    await chmod(dataDir, 0o755);
    const removeData = () => rm(dataDir, { recursive: true, force: true });
    try {
      const { url, output, stop } = await startBinary(["dev", "--data-dir", dataDir], {
        SERVICE_KEYS: serviceKey,
        OPERATOR_KEYS: operatorKey,
        ...env,
      });
      return new Server(url, dataDir, output, () => stop().then(removeData));
    } catch (error) {
      await removeData();
      throw error;
    }
  }

  private databaseUrl(): string {
    return /^ +PostgreSQL +(\S+)$/m.exec(this.output())?.[1] ?? "";
  }

  /** Runs SQL with psql, for a scene that would take thousands of requests. */
  async sql(statements: string): Promise<void> {
    await promisify(execFile)("psql", ["--no-psqlrc", "--dbname", this.databaseUrl(), "--command", statements]);
  }

  /** Starts `workspaced serve` on this server's database. It trusts this server's issuer unless `env` names another. */
  startReplica(env: Record<string, string>, url?: string): Promise<Binary> {
    const defaults = {
      DATABASE_URL: this.databaseUrl(),
      AUTH0_DOMAIN: `${this.url}/dev/issuer/`,
      AUTH0_AUDIENCE: "https://workspaced.localhost/api",
      AUTH0_CLIENT_ID: "workspaced-console",
      SERVICE_KEYS: serviceKey,
    };
    return startBinary(["serve"], { ...defaults, ...env }, url);
  }

  /** The same short cuts, sent to a replica. */
  through(replica: Binary): Server {
    return new Server(this.url, this.dataDir, this.output, replica.stop, replica.url);
  }

  /** Asks as the user with this address, or as the product's backend. */
  async request<Data>(email: string | null, query: string, variables: object = {}): Promise<Data> {
    const token =
      email === null
        ? serviceKey
        : await (await fetch(`${this.url}/dev/token?email=${encodeURIComponent(email)}`)).text();
    const response = await fetch(`${this.apiUrl}/graphql`, {
      method: "POST",
      headers: { Authorization: `Bearer ${token.trim()}`, "Content-Type": "application/json" },
      body: JSON.stringify({ query, variables }),
    });
    const { data, errors } = (await response.json()) as { data: Data; errors?: unknown };
    expect(errors).toBeUndefined();
    return data;
  }

  async mutate<Payload>(
    email: string | null,
    field: string,
    inputType: string,
    input: object,
    selection = "__typename",
  ): Promise<Payload> {
    const query = `mutation ($input: ${inputType}!) { payload: ${field}(input: $input) { ${selection} } }`;
    return (await this.request<{ payload: Payload }>(email, query, { input })).payload;
  }

  async createWorkspace(owner: string, name: string): Promise<string> {
    type Payload = { workspace: { id: string } };
    return (await this.mutate<Payload>(owner, "createWorkspace", "CreateWorkspaceInput", { name }, "workspace { id }"))
      .workspace.id;
  }

  async invite(sender: string, workspaceId: string, email: string, role: Role = "MEMBER"): Promise<string> {
    type Payload = { invitation: { id: string } };
    return (
      await this.mutate<Payload>(
        sender,
        "inviteMember",
        "InviteMemberInput",
        { workspaceId, email, role },
        "invitation { id }",
      )
    ).invitation.id;
  }

  async addMember(sender: string, workspaceId: string, email: string, role: Role = "MEMBER"): Promise<void> {
    const invitationId = await this.invite(sender, workspaceId, email, role);
    await this.mutate(email, "acceptInvitation", "InvitationInput", { invitationId });
  }

  async createToken(email: string, workspaceId: string, name: string): Promise<string> {
    return (
      await this.mutate<{ secret: string }>(
        email,
        "createAccessToken",
        "CreateAccessTokenInput",
        { workspaceId, name },
        "secret",
      )
    ).secret;
  }

  async recordUsage(email: string | null, workspaceId: string, events: object[]): Promise<void> {
    await this.mutate(email, "recordUsage", "RecordUsageInput", { workspaceId, events });
  }

  /** Waits for the invitation mail to an address, and gives its link. */
  async mailedLink(email: string): Promise<string> {
    const folder = join(this.dataDir, "mail");
    let link = "";
    await expect(async () => {
      const names = (await readdir(folder)).filter((name) => name.endsWith(".eml"));
      const mails = await Promise.all(names.map(async (name) => PostalMime.parse(await readFile(join(folder, name)))));
      link = mails.find(({ to }) => to?.[0]?.address === email)?.text?.match(/http\S+\/invitations\/[\w-]+/)?.[0] ?? "";
      expect(link).not.toBe("");
    }).toPass({ timeout: 60_000 });
    return link;
  }
}
