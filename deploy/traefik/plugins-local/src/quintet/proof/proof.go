// Package proof returns the server's proof to the user. Traefik's forwardAuth can copy a header of
// Quintet's answer only to the request, so this moves it from there to the response.
package proof

import (
	"context"
	"net/http"
)

const header = "Authentication-Info"

// Config has no settings.
type Config struct{}

// CreateConfig is required of every plugin.
func CreateConfig() *Config {
	return &Config{}
}

// New makes the middleware.
func New(_ context.Context, next http.Handler, _ *Config, _ string) (http.Handler, error) {
	return http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
		response.Header().Set(header, request.Header.Get(header))
		request.Header.Del(header)
		next.ServeHTTP(response, request)
	}), nil
}
