package httpapi

import (
	"context"
	"net/http"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/workspace"
)

// verified is who passed /auth/verify.
type verified struct {
	access.Caller
	WorkspaceID string
	Role        access.Role
	features    workspace.FeatureSource // read only where a feature is asked for
}

// verify tells a product, or the proxy before it, whether a credential is good for a workspace.
func (a *api) verify(w http.ResponseWriter, r *http.Request) {
	if r.ContentLength != 0 {
		w.Header().Set("Connection", "close") // Or net/http would wait for a body that a proxy may have kept back.
	}
	needed, err := parseRequirements(r.URL.RawQuery, a.Services.Tokens.Scopes(), a.Services.Plans)
	if err != nil {
		a.refuse(w, r, err)
		return
	}
	passed, err := a.identify(r.Context(), r.Header, len(needed.features) > 0)
	if err == nil && !passed.Role.Includes(needed.role) {
		err = fault.New(fault.CodeForbidden, "This needs the role %s in the workspace. Ask one of its owners for access.", needed.role)
	}
	if err == nil {
		err = passed.RequireScopes(needed.scopes)
	}
	// Features come last, so that only a caller who may use the route learns what the workspace lacks.
	if err == nil && len(needed.features) > 0 {
		err = a.Services.Workspaces.RequireFeatures(passed.features, needed.features)
	}
	if err != nil {
		a.refuse(w, r, err)
		return
	}
	passed.write(w)
}

// write spells the answer out, since reflection and canonicalising header names show at this route's rate.
func (v verified) write(w http.ResponseWriter) {
	header := w.Header()
	setAnswerHeaders(header)
	values := []string{v.UserID, v.WorkspaceID, string(v.Role), ""} // one allocation for all four headers
	header["X-User-Id"], header[headerWorkspaceID], header["X-Role"] = values[0:1:1], values[1:2:2], values[2:3:3]
	body := append(make([]byte, 0, 256), `{"userId":`...)
	body, _ = jsontext.AppendQuote(body, v.UserID) // Authentication has checked its UTF-8.
	body = append(append(body, `,"workspaceId":"`...), v.WorkspaceID...)
	body = append(append(body, `","role":"`...), v.Role...)
	if v.TokenID != uuid.Nil {
		values[3] = v.TokenID.String()
		header["X-Token-Id"] = values[3:]
		body = append(append(body, `","tokenId":"`...), values[3]...)
	}
	body = append(body, '"')
	if scopes := v.Scopes(); scopes != "" {
		// No scope's name needs escaping.
		body = append(append(append(body, `,"scopes":["`...), strings.ReplaceAll(string(scopes), " ", `","`)...), `"]`...)
	}
	_, _ = w.Write(append(body, "}\n"...)) // It fails only when the client has gone.
}

// identify costs one prepared statement. The role of a user who is no member is empty.
func (a *api) identify(ctx context.Context, header http.Header, withFeatures bool) (verified, error) {
	presented, err := a.keys.credentialOf(header)
	if err != nil {
		return verified{}, err
	}
	if presented.kind != accessToken && presented.kind != userToken {
		return verified{}, fault.Unauthenticated("Send an access token, or a user's Auth0 token, in Authorization.")
	}
	workspaceID, err := namedWorkspace(header)
	if err != nil || workspaceID == nil {
		return verified{}, errWorkspaceHeader
	}

	if presented.kind == accessToken {
		// The look-up has its own time-out, which concurrent calls share. One for each call would cost a timer.
		return a.identifyToken(ctx, presented.secret, workspaceID, withFeatures)
	}
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	return a.identifyUser(ctx, presented.secret, *workspaceID, withFeatures)
}

func (a *api) identifyToken(ctx context.Context, secret string, workspaceID *uuid.UUID, withFeatures bool) (v verified, err error) {
	if withFeatures {
		v.Caller, v.features, err = a.Services.Tokens.AuthenticateWithFeatures(ctx, secret, workspaceID)
	} else {
		v.Caller, err = a.Services.Tokens.Authenticate(ctx, secret, workspaceID)
	}
	if err != nil {
		return verified{}, err
	}
	v.WorkspaceID, v.Role = workspaceID.String(), v.StandingIn(*workspaceID, "").Role
	return v, nil
}

func (a *api) identifyUser(ctx context.Context, jwt string, workspaceID uuid.UUID, withFeatures bool) (verified, error) {
	userID, err := a.Services.Users.Subject(ctx, jwt)
	if err != nil {
		return verified{}, err
	}
	v := verified{Caller: access.User(userID), WorkspaceID: workspaceID.String()}
	if withFeatures {
		v.Role, v.features, err = a.Services.Workspaces.RoleAndFeaturesOf(ctx, v.Caller, workspaceID)
	} else {
		v.Role, err = a.Services.Workspaces.RoleOf(ctx, v.Caller, workspaceID)
	}
	return v, err
}
