package prepare

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"github.com/vektah/gqlparser/v2/gqlerror"

	"workspaced/internal/budget"
	"workspaced/internal/fault"
)

// CodeNotPersisted asks the client to send its query along with the hash.
const CodeNotPersisted = "PERSISTED_QUERY_NOT_FOUND"

var (
	errNoQuery   = fault.BadInput("query", "Send a query, such as { viewer { id } }.")
	errExtension = fault.BadInput("extensions", "persistedQuery must have version 1 and a sha256Hash.")
	errWrongHash = fault.BadInput("extensions", "persistedQuery.sha256Hash must be the SHA-256 of the query, in hexadecimal.")
)

// documentOf follows the protocol of automatic persisted queries, in which a hash stands for a query that was sent before.
func (p *Preparer) documentOf(request Request) (*document, error) {
	hash, err := persistedHash(request.Extensions)
	switch {
	case err != nil:
		return nil, err
	case hash == "" && request.Query == "":
		return nil, errNoQuery
	case hash == "":
		return p.compiled(request.Query, request.Claim)
	case request.Query == "":
		return p.findPersisted(hash, request.Claim)
	default:
		return p.persist(hash, request.Query, request.Claim)
	}
}

func persistedHash(extensions map[string]any) (string, error) {
	if extensions["persistedQuery"] == nil {
		return "", nil
	}
	extension, _ := extensions["persistedQuery"].(map[string]any)
	hash, _ := extension["sha256Hash"].(string)
	if version, _ := extension["version"].(int64); version != 1 || hash == "" {
		return "", errExtension
	}
	return strings.ToLower(hash), nil
}

func (p *Preparer) findPersisted(hash string, claim *budget.Claim) (*document, error) {
	query, ok := p.persisted.GetIfPresent(hash)
	if !ok {
		return nil, refusal(CodeNotPersisted, &gqlerror.Error{Message: "PersistedQueryNotFound"}) // Clients match on the message.
	}
	return p.compiled(query, claim)
}

func (p *Preparer) persist(hash, query string, claim *budget.Claim) (*document, error) {
	if sum := sha256.Sum256([]byte(query)); hex.EncodeToString(sum[:]) != hash {
		return nil, errWrongHash
	}
	doc, err := p.compiled(query, claim)
	if err == nil {
		p.persisted.Set(hash, doc.query)
	}
	return doc, err
}
