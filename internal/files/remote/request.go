package remote

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"math"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/textproto"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// transport has no time limits of its own for an attempt, as Client.Timeout is the only one.
var transport = &http.Transport{
	Proxy:                  http.ProxyFromEnvironment,
	OnProxyConnectResponse: checkTunnel,
	IdleConnTimeout:        90 * time.Second,
}

// get sends the request, and returns a response only if its status is 2xx.
// It calls alive at each sign of life from a server, up to the end of the last headers.
func get(ctx context.Context, address string, alive func()) (*http.Response, error) {
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn:              func(string) { alive() }, // also after each redirect
		GotConn:              func(httptrace.GotConnInfo) { alive() },
		GotFirstResponseByte: alive,
		Got1xxResponse: func(int, textproto.MIMEHeader) error {
			alive()
			return nil
		},
	})
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("User-Agent", "pecten")
	request.Header.Set("Accept-Encoding", "identity") // or Go would unpack a .gz file that is served as encoded
	response, err := (&http.Client{Transport: transport}).Do(request)
	if err != nil {
		return nil, noResponse(ctx, err)
	}
	alive()
	if response.StatusCode/100 != 2 {
		_ = response.Body.Close()
		return nil, refusal(response)
	}
	return response, nil
}

// noResponse explains why a request got no response from the server.
func noResponse(ctx context.Context, err error) error {
	if fromProxy, ok := errors.AsType[failure](err); ok {
		return fromProxy
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return err
	}
	if dial, ok := errors.AsType[*net.OpError](err); ok && dial.Op == "proxyconnect" {
		return temporary(fmt.Errorf("the proxy cannot be reached (%w); check HTTPS_PROXY and HTTP_PROXY", dial.Err))
	}
	return temporary(cmp.Or(context.Cause(ctx), err))
}

// refusal explains a status other than 2xx.
func refusal(response *http.Response) error {
	switch code := response.StatusCode; {
	case isBusy(code):
		return tryLater("server", response)
	case code == http.StatusProxyAuthRequired:
		return needsProxyLogin(response, strings.ToUpper(response.Request.URL.Scheme)+"_PROXY")
	case code == http.StatusUnauthorized, code == http.StatusForbidden:
		return fmt.Errorf("the server answered %s, and Pecten cannot log in; check the url, or download the file yourself and put it there", status(response))
	}
	return fmt.Errorf("the server answered %s; check the url and the name", status(response))
}

// checkTunnel explains a proxy's answer to CONNECT, which comes before any https request through it.
// No message shows the proxy's URL, since that may contain a password.
func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, response *http.Response) error {
	switch code := response.StatusCode; {
	case code == http.StatusOK:
		return nil
	case isBusy(code):
		return tryLater("proxy", response)
	case code == http.StatusProxyAuthRequired:
		return needsProxyLogin(response, "HTTPS_PROXY")
	}
	err := fmt.Errorf("the proxy answered %s; check HTTPS_PROXY and NO_PROXY, or ask for the proxy to allow this server", status(response))
	return failure{error: err, unreachable: true}
}

// needsProxyLogin is not retried, as repeating a wrong password can lock an account.
func needsProxyLogin(response *http.Response, variable string) error {
	err := fmt.Errorf("the proxy answered %s; give your name and password in %s, as http://NAME:PASSWORD@HOST:PORT", status(response), variable)
	return failure{error: err, unreachable: true}
}

// status leaves out the sender's own wording, which could be any text.
func status(response *http.Response) string {
	return strings.TrimSpace(fmt.Sprintf("%d %s", response.StatusCode, http.StatusText(response.StatusCode)))
}

func isBusy(code int) bool {
	return code >= 500 || code == http.StatusRequestTimeout || code == http.StatusTooManyRequests
}

// tryLater asks for another attempt, unless the sender wants a wait that is too long.
func tryLater(sender string, response *http.Response) error {
	wait := retryAfter(response.Header)
	if wait > longestWait {
		err := fmt.Errorf("the %s answered %s and asks for a wait of %v, but Pecten waits at most %v; try again after that time",
			sender, status(response), wait, longestWait)
		return failure{error: err, unreachable: true}
	}
	failed := temporary(fmt.Errorf("the %s answered %s; try again later", sender, status(response)))
	failed.after = wait
	return failed
}

// retryAfter reads the wait that a response asks for, as seconds or a date (RFC 9110, section 10.2.3).
// It is 0 if the header is absent, malformed or in the past.
func retryAfter(header http.Header) time.Duration {
	value := header.Get("Retry-After")
	seconds, err := strconv.ParseUint(value, 10, 64)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(min(seconds, math.MaxInt32)) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(header.Get("Date")) // the sender's clock may differ from ours
	if err != nil {
		now = time.Now().Truncate(time.Second)
	}
	return max(until.Sub(now), 0)
}
