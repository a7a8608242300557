package checkout

import (
	"net/url"
	"slices"
	"strings"

	"github.com/google/uuid"

	"workspaced/internal/fault"
)

const maxReturnURLBytes = 2000

// returnURLs are where Checkout sends the browser afterwards.
type returnURLs struct{ paid, cancelled string }

func (s *Service) settingsURL(workspaceID uuid.UUID) string {
	return s.PublicURL + "/workspaces/" + workspaceID.String() + "/settings"
}

// returnTo checks the address that a caller has given. With none, the browser returns to the
// console, and after a payment with a query that tells the console what to wait for.
func (s *Service) returnTo(given *string, workspaceID uuid.UUID, paidQuery string) (returnURLs, error) {
	if given == nil {
		return returnURLs{paid: s.settingsURL(workspaceID) + "?" + paidQuery, cancelled: s.settingsURL(workspaceID)}, nil
	}
	if len(*given) > maxReturnURLBytes {
		return returnURLs{}, fault.BadInput("returnUrl", "returnUrl may have at most %d bytes, not %d.", maxReturnURLBytes, len(*given))
	}
	if origin := originOf(*given); origin == "" || origin != originOf(s.PublicURL) && !s.isReturnOrigin(origin) {
		return returnURLs{}, fault.BadInput("returnUrl",
			"returnUrl must be a percent-encoded URL on the origin of PUBLIC_URL or of one of CORS_ORIGINS, with no user name.")
	}
	return returnURLs{paid: *given, cancelled: *given}, nil
}

// isReturnOrigin matches as CORS does, where one * is a wildcard. A lone * opens the API to every page, but vouches for none.
func (s *Service) isReturnOrigin(origin string) bool {
	return slices.ContainsFunc(s.ReturnOrigins, func(allowed string) bool {
		prefix, suffix, hasWildcard := strings.Cut(allowed, "*")
		if !hasWildcard || allowed == "*" {
			return origin == allowed
		}
		rest, matches := strings.CutPrefix(origin, prefix)
		return matches && strings.HasSuffix(rest, suffix)
	})
}

// originOf returns a web address's origin as browsers write it, or "". It refuses whatever a browser might read
// differently from Go, such as a backslash, which a browser takes for a slash.
func originOf(address string) string {
	if strings.ContainsFunc(address, func(r rune) bool { return r <= ' ' || r > '~' || r == '\\' }) {
		return ""
	}
	parsed, err := url.Parse(address)
	if err != nil || parsed.User != nil || parsed.Hostname() == "" {
		return ""
	}
	defaultPort, isWeb := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
	if !isWeb {
		return ""
	}
	return parsed.Scheme + "://" + strings.TrimSuffix(strings.ToLower(parsed.Host), defaultPort)
}
