package httpapi

import (
	"context"
	"net/http"
	"time"

	"workspaced/internal/access"
	"workspaced/internal/fault"
)

// stripeEvent takes an event from Stripe, which sends it again unless the answer is a success.
func (a *api) stripeEvent(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
	defer cancel()
	in, _ := a.admit(ctx, w, r, access.Caller{}, time.Now()) // Without a credential, nothing is refused yet.
	defer in.Close()
	payload, err := in.readBody()
	if err != nil {
		if !lacksMemory(err) {
			err = fault.BadInput("body", "Send the whole event, of at most %d bytes.", maxBodyBytes)
		}
		a.refuseUnread(in, err)
		return
	}
	if err := a.Services.Billing.HandleWebhook(ctx, payload.Bytes(), r.Header.Get("Stripe-Signature")); err != nil {
		a.refuse(w, r, err)
		return
	}
	writeJSON(w, http.StatusOK, map[string]bool{"received": true})
}
