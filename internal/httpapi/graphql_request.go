package httpapi

import (
	"bytes"
	"errors"
	"mime"
	"net/http"
	"net/url"
	"strings"

	"workspaced/graph/limits"
	"workspaced/graph/prepare"
	"workspaced/internal/budget"
	"workspaced/internal/fault"
)

var (
	errContentType = statusError{http.StatusUnsupportedMediaType, fault.BadInput("Content-Type", "Send the body as application/json, in UTF-8.")}
	errEncodedBody = statusError{http.StatusUnsupportedMediaType, fault.BadInput("Content-Encoding", "Send the body uncompressed.")}
	errLargeBody   = statusError{http.StatusRequestEntityTooLarge, limits.Exceeded("The body has more than %d bytes. Split the request.", maxBodyBytes)}
	errPartialBody = fault.BadInput("body", "The body ended early or came too slowly. Send it again.")
	errNoObject    = fault.BadInput("body", "Send one JSON object with a query. Batches in an array are not supported.")
	errQueryString = fault.BadInput("query", "Percent-encode the parameters in the URL.")
)

func (in *admission) readRequest() (request prepare.Request, err error) {
	var parameters map[string]any
	if in.r.Method == http.MethodGet {
		parameters, err = in.urlParameters()
	} else {
		parameters, err = in.bodyParameters()
	}
	if err != nil {
		return request, err
	}
	request.Claim = in.Claim
	err = errors.Join(
		readParameter(parameters, "query", "a string", &request.Query),
		readParameter(parameters, "operationName", "a string", &request.OperationName),
		readParameter(parameters, "variables", "a JSON object", &request.Variables),
		readParameter(parameters, "extensions", "a JSON object", &request.Extensions),
	)
	return request, err
}

func readParameter[T any](parameters map[string]any, name, kind string, into *T) error {
	var ok bool
	if *into, ok = parameters[name].(T); !ok && parameters[name] != nil {
		return fault.BadInput(name, "%s must be %s.", name, kind)
	}
	return nil
}

func (in *admission) urlParameters() (map[string]any, error) {
	values, err := url.ParseQuery(in.r.URL.RawQuery)
	if err != nil {
		return nil, errQueryString
	}
	parameters := map[string]any{"query": values.Get("query"), "operationName": values.Get("operationName")}
	texts := [...]struct{ name, json string }{{"variables", values.Get("variables")}, {"extensions", values.Get("extensions")}}
	if err := in.Reserve(budget.Values, decodedBytes([]byte(texts[0].json))+decodedBytes([]byte(texts[1].json))); err != nil {
		return nil, err
	}
	for _, text := range texts {
		if text.json != "" {
			if parameters[text.name], err = decodeJSON(text.name, bytes.NewBufferString(text.json)); err != nil {
				return nil, err
			}
		}
	}
	return parameters, nil
}

func (in *admission) bodyParameters() (map[string]any, error) {
	switch encoding := in.r.Header.Get("Content-Encoding"); {
	case !isJSON(in.r.Header.Get("Content-Type")):
		return nil, errContentType
	case encoding != "" && !strings.EqualFold(encoding, "identity"):
		return nil, errEncodedBody
	}

	defer in.Release(budget.Bodies)
	body, err := in.readBody()
	switch {
	case errors.Is(err, errBodyTooLarge):
		return nil, errLargeBody
	case errors.Is(err, errBodyBroken):
		return nil, errPartialBody
	case err != nil:
		return nil, err
	}
	if err := in.Reserve(budget.Values, decodedBytes(body.Bytes())); err != nil {
		return nil, err
	}
	if byteOrderMark := []byte("\uFEFF"); bytes.HasPrefix(body.Bytes(), byteOrderMark) { // as in a file saved on Windows
		body.Next(len(byteOrderMark))
	}
	value, err := decodeJSON("body", body)
	parameters, isObject := value.(map[string]any)
	if err == nil && !isObject {
		return nil, errNoObject
	}
	return parameters, err
}

func isJSON(contentType string) bool {
	if contentType == typeJSON {
		return true
	}
	mediaType, options, err := mime.ParseMediaType(contentType)
	charset := strings.ToLower(options["charset"])
	return err == nil && mediaType == typeJSON && (charset == "" || charset == "utf-8" || charset == "utf8")
}
