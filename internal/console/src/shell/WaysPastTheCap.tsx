import { Link } from "wouter";
import { useData } from "../api/useData";
import { graphql } from "../gql";
import { settingsPath } from "../settings/sections";

const MyPlans = graphql(`
  query MyPlans {
    viewer {
      memberships(first: 100) {
        nodes {
          role
          workspace {
            id
            name
            plan {
              name
            }
          }
        }
      }
    }
  }
`);

/** More would bury the form. The side bar lists them all. */
const mostListed = 10;

/** Follows the API's refusal, which says what to do, with links to where that is done. */
export function WaysPastTheCap() {
  const memberships = useData(MyPlans, {}).data?.viewer?.memberships.nodes ?? [];
  const owned = memberships.filter(({ role }) => role === "OWNER").slice(0, mostListed);
  return (
    <ul className="lines" aria-label="What you can do">
      {owned.map(({ workspace: { id, name, plan } }) => (
        <li key={id}>
          <Link href={settingsPath(id, "plans")}>
            Change the plan of <bdi>{name}</bdi>
          </Link>{" "}
          <span className="muted">(now {plan.name})</span>
        </li>
      ))}
      <li>
        <Link href="/invitations">See your invitations</Link>
      </li>
    </ul>
  );
}
