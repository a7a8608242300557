package httpapi

import (
	"context"
	"errors"
	"mime"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/vektah/gqlparser/v2/gqlerror"

	"workspaced/internal/fault"
)

const (
	maxFormBytes = smallBodyBytes
	typeForm     = "application/x-www-form-urlencoded"

	grantExchange   = "urn:ietf:params:oauth:grant-type:token-exchange"
	typeIDToken     = "urn:ietf:params:oauth:token-type:id_token"     //nolint:gosec // A type's name, not a credential.
	typeJWT         = "urn:ietf:params:oauth:token-type:jwt"          //nolint:gosec // Likewise.
	typeAccessToken = "urn:ietf:params:oauth:token-type:access_token" //nolint:gosec // Likewise.
)

var errGrantType = fault.BadInput("grant_type", "grant_type must be %s.", grantExchange)

// revokeToken is the revocation endpoint of RFC 7009. Holding a secret is all the authority that it needs.
func (a *api) revokeToken(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
	defer cancel()
	form, err := readForm(w, r, "token")
	if err == nil {
		err = a.Services.Tokens.Revoke(ctx, strings.TrimSpace(form.Get("token")))
	}
	if err != nil {
		a.refuseOAuth(w, r, err)
		return
	}
	writeJSON(w, http.StatusOK, struct{}{})
}

// exchangeToken is the token endpoint of RFC 8693, where a CI job trades its ID token for a secret.
func (a *api) exchangeToken(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
	defer cancel()
	idToken, scopes, err := readExchange(w, r)
	if err != nil {
		a.refuseOAuth(w, r, err)
		return
	}
	exchanged, err := a.Services.Tokens.Exchange(ctx, idToken, scopes)
	if err != nil {
		a.refuseOAuth(w, r, err)
		return
	}
	answer := map[string]any{
		"access_token": exchanged.Secret, "issued_token_type": typeAccessToken, "token_type": "Bearer", "expires_in": int(exchanged.Lifetime / time.Second),
	}
	if exchanged.Scopes != "" {
		answer["scope"] = exchanged.Scopes
	}
	w.Header().Set("Pragma", "no-cache") // RFC 6749 asks for it beside Cache-Control.
	writeJSON(w, http.StatusOK, answer)
}

func readExchange(w http.ResponseWriter, r *http.Request) (idToken string, scopes []string, err error) {
	form, err := readForm(w, r, "grant_type")
	if err != nil {
		return "", nil, err
	}
	subjectType, requestedType := form.Get("subject_token_type"), form.Get("requested_token_type")
	switch {
	case form.Get("grant_type") != grantExchange:
		return "", nil, errGrantType
	case form.Get("subject_token") == "":
		return "", nil, fault.BadInput("subject_token", "Send the CI job's ID token in subject_token.")
	case subjectType != typeIDToken && subjectType != typeJWT:
		return "", nil, fault.BadInput("subject_token_type", "subject_token_type must be %s or %s.", typeIDToken, typeJWT)
	case requestedType != "" && requestedType != typeAccessToken:
		return "", nil, fault.BadInput("requested_token_type", "requested_token_type can only be %s.", typeAccessToken)
	case form.Get("actor_token") != "":
		return "", nil, fault.BadInput("actor_token", "Leave actor_token out: delegation is not offered.")
	}
	if scope := form.Get("scope"); scope != "" {
		scopes = strings.Split(scope, " ")
	}
	return strings.TrimSpace(form.Get("subject_token")), scopes, nil
}

// readForm reads the body alone, since a secret in a URL would end up in logs.
func readForm(w http.ResponseWriter, r *http.Request, required string) (url.Values, error) {
	if r.Method != http.MethodPost {
		w.Header().Set("Allow", http.MethodPost)
		return nil, statusError{http.StatusMethodNotAllowed, fault.BadInput("method", "Send this request with POST.")}
	}
	countOnConnection(r)
	r.Body = http.MaxBytesReader(w, r.Body, maxFormBytes)
	defer func() { r.Form, r.PostForm = nil, nil }() // Parsed, it may be many times its size, and the request may yet wait.
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != typeForm || r.ParseForm() != nil {
		return nil, fault.BadInput("body", "Send a well-formed body of the type %s, of at most %d bytes.", typeForm, maxFormBytes)
	}
	for name, values := range r.PostForm {
		if len(values) > 1 && name != "audience" && name != "resource" { // RFC 8693 lets these repeat.
			return nil, fault.BadInput("body", "Send the parameter %.32s only once.", name)
		}
	}
	if !r.PostForm.Has(required) {
		return nil, fault.BadInput("body", "Send the parameter %s in the body.", required)
	}
	return r.PostForm, nil
}

// refuseOAuth answers in the shape of RFC 6749, section 5.2, which OAuth clients expect in place of the API's own.
func (a *api) refuseOAuth(w http.ResponseWriter, r *http.Request, err error) {
	presented := a.executor.Present(r.Context(), err)
	noteErrors(w, presented)
	status, code := oauthError(err, presented)
	if status == http.StatusServiceUnavailable {
		w.Header().Set("Retry-After", "1")
	}
	writeJSON(w, status, map[string]string{"error": code, "error_description": strings.Map(toDescriptionCharacter, presented.Message)})
}

func oauthError(err error, presented *gqlerror.Error) (status int, code string) {
	if exact, ok := errors.AsType[statusError](err); ok {
		return exact.status, "invalid_request"
	}
	switch {
	case presented.Extensions["code"] == string(fault.CodeUnavailable):
		return http.StatusServiceUnavailable, "temporarily_unavailable"
	case presented.Extensions["code"] != string(fault.CodeBadUserInput):
		return http.StatusInternalServerError, "server_error"
	case errors.Is(err, errGrantType):
		return http.StatusBadRequest, "unsupported_grant_type"
	case presented.Extensions["field"] == "scope":
		return http.StatusBadRequest, "invalid_scope"
	default:
		return http.StatusBadRequest, "invalid_request"
	}
}

// toDescriptionCharacter keeps to what error_description may hold: printable ASCII, without double quotes and backslashes.
func toDescriptionCharacter(r rune) rune {
	switch {
	case r == '"':
		return '\''
	case r < ' ' || r > '~' || r == '\\':
		return '?'
	default:
		return r
	}
}
