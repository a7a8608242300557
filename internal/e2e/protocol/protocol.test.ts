import { buildClientSchema, buildSchema, getIntrospectionQuery, getOperationAST, Kind, print } from "graphql";
import { findBreakingChanges, OperationTypeNode, type DocumentNode, type IntrospectionQuery } from "graphql";
import { auditServer } from "graphql-http";
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, describe, it } from "node:test";
import { clients, sha256 } from "./clients.ts";
import { currentFile } from "./schema.ts";
import { post, startServer, type Server } from "./server.ts";

let server: Server;
before(async () => {
  server = await startServer();
});
after(() => server.stop());

const nowhere = "00000000-0000-4000-8000-000000000000";

describe("GraphQL over HTTP", () => {
  for (const signedIn of [false, true]) {
    it(`passes all 61 audits ${signedIn ? "with" : "without"} a credential`, async () => {
      const fetchFn = (url: string, init?: RequestInit) => {
        const headers = new Headers(init?.headers);
        if (signedIn) headers.set("Authorization", server.authorization);
        return fetch(url, { ...init, headers });
      };
      const results = await auditServer({ url: server.graphqlUrl, fetchFn });
      const failures = results.flatMap((result) => (result.status === "ok" ? [] : `${result.name}: ${result.reason}`));
      assert.deepEqual(failures, []);
      assert.equal(results.length, 61);
    });
  }

  it("runs no persisted mutation by GET", async () => {
    const query = `mutation { deleteWorkspace(input: { workspaceId: "${nowhere}" }) { deletedId } }`;
    const extensions = { persistedQuery: { version: 1, sha256Hash: sha256(query) } };
    assert.equal((await post(server, { extensions })).errors?.[0]?.extensions.code, "PERSISTED_QUERY_NOT_FOUND");
    await post(server, { query, extensions });
    assert.equal((await post(server, { extensions })).errors?.[0]?.extensions.code, "NOT_FOUND");

    const url = `${server.graphqlUrl}?extensions=${encodeURIComponent(JSON.stringify(extensions))}`;
    assert.equal((await fetch(url, { headers: { Authorization: server.authorization } })).status, 405);
  });
});

interface Page {
  viewer: {
    memberships: {
      nodes: { workspace: { name: string } }[];
      pageInfo: { hasNextPage: boolean; endCursor: string | null };
    };
  };
}

for (const [name, connect] of Object.entries(clients)) {
  describe(name, () => {
    const options = () => ({ url: server.graphqlUrl, authorization: server.authorization });

    it("pages through a list", async () => {
      const ask = connect(options());
      const query = `query Workspaces($after: String) { viewer { id memberships(first: 2, after: $after) {
        nodes { id workspace { id name } } pageInfo { hasNextPage endCursor } } } }`;
      const pages: string[][] = [];
      let after: string | null = null;
      do {
        const { nodes, pageInfo }: Page["viewer"]["memberships"] = ((await ask(query, { after })).data as Page).viewer
          .memberships;
        pages.push(nodes.map(({ workspace }) => workspace.name));
        after = pageInfo.hasNextPage ? pageInfo.endCursor : null;
      } while (after);

      assert.deepEqual(
        pages.map((page) => page.length),
        [2, 1],
      );
      assert.deepEqual(pages.flat().sort(), ["Demo Company", "Demo Research", "Demo Side Project"]);
    });

    it("reads the code of an error in a field, a query or a credential", async () => {
      const ask = connect(options());
      assert.equal((await ask(`{ workspace(id: "${nowhere}") { id } }`)).code, "NOT_FOUND");
      assert.equal((await ask("{ unknown }")).code, "GRAPHQL_VALIDATION_FAILED");
      const askAsStranger = connect({ ...options(), authorization: "Bearer wrong" });
      assert.equal((await askAsStranger("{ viewer { id } }")).code, "UNAUTHENTICATED");
    });

    it("sends a persisted query once, and then only its hash", async () => {
      const sentQuery: boolean[] = [];
      const spy: typeof fetch = async (input, init) => {
        const request = new Request(input, init);
        sentQuery.push(new URL(request.url).searchParams.has("query") || (await request.text()).includes('"query"'));
        return fetch(input, init);
      };
      const query = `query ${name.replace(" ", "")} { viewer { id email } }`;
      for (let client = 0; client < 2; client++) {
        const { data } = await connect({ ...options(), persisted: true, fetch: spy })(query);
        assert.equal((data as { viewer: { email: string } }).viewer.email, "owner@demo.example");
      }
      assert.deepEqual(sentQuery, [false, true, false]);
    });
  });
}

describe("the limits", () => {
  it("fit introspection with every option, which shows the schema in the file", async () => {
    const query = getIntrospectionQuery({
      specifiedByUrl: true,
      directiveIsRepeatable: true,
      schemaDescription: true,
      inputValueDeprecation: true,
      oneOf: true,
    });
    const { data, errors } = await post<IntrospectionQuery>(server, { query });
    assert.equal(errors, undefined);
    assert.ok(data);
    const written = buildSchema(await readFile(currentFile, "utf8"));
    assert.deepEqual(findBreakingChanges(written, buildClientSchema(data)), []);
  });

  it("fit every query of the console, at the largest page size", async () => {
    // By URL, so that checking this project's types needs none of the console's packages.
    const generated = new URL("../../console/src/gql/graphql.ts", import.meta.url).href;
    const documents = Object.values((await import(generated)) as Record<string, Partial<DocumentNode>>)
      .filter((document): document is DocumentNode => document.kind === Kind.DOCUMENT)
      .filter((document) => getOperationAST(document)?.operation === OperationTypeNode.QUERY);
    assert.ok(documents.length >= 10);

    const fair: Record<string, unknown> = {
      "Int!": 100,
      "ID!": nowhere,
      "Boolean!": true,
      "String!": "UTC",
      "DateTime!": "2030-01-01T00:00:00Z",
      "InvitationStatus!": "PENDING",
      "UsageGroup!": "USER",
      "[UsageGroup!]!": ["USER", "EVENT_TYPE"],
      "UsageInterval!": "DAY",
      "UsageMeasure!": "QUANTITY",
    };
    for (const document of documents) {
      const definitions = getOperationAST(document)?.variableDefinitions ?? [];
      const variables = Object.fromEntries(
        definitions.map(({ variable, type }) => [variable.name.value, fair[print(type)]]),
      );
      // An answer has data only if its operation passed the limits.
      const answer = await post(server, { query: print(document), variables });
      assert.ok(answer.data, `${print(document)}\n${JSON.stringify(answer.errors)}`);
    }
  });
});
