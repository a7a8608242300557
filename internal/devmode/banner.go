package devmode

import (
	"cmp"
	"fmt"
	"io"
)

// banner tells a developer where everything is. An empty field stands for one that they set.
type banner struct{ url, dataDir, mailDir, databaseURL, serviceKey, operatorKey, stripe string }

const bannerFormat = `
workspaced is running in dev mode. Ctrl-C stops it.

  Console      %[1]s/
  Playground   %[1]s/playground
  GraphQL      %[1]s/graphql
  Demo users   owner@demo.example, admin@demo.example, member@demo.example
  Service key  %[2]s
  Operator key %[6]s
  PostgreSQL   %[3]s
  Mail         %[4]s
  Stripe       %[7]s
  Data         %[5]s

A token for any address:

  curl -s '%[1]s/dev/token?email=you@example.com'

A first query:

  curl -s '%[1]s/graphql' -H "Authorization: Bearer $(curl -s '%[1]s/dev/token?email=owner@demo.example')" -H 'Content-Type: application/json' -d '{"query": "{ viewer { name memberships { nodes { role workspace { id name } } } } }"}'

`

func (b banner) print(w io.Writer) {
	fmt.Fprintf(w, bannerFormat, b.url,
		cmp.Or(b.serviceKey, "from SERVICE_KEYS"),
		cmp.Or(b.databaseURL, "from DATABASE_URL"),
		cmp.Or(b.mailDir, "sent through SMTP_URL"),
		b.dataDir,
		cmp.Or(b.operatorKey, "from OPERATOR_KEYS"),
		cmp.Or(b.stripe, "from STRIPE_SECRET_KEY"))
}
