package gatewaytest

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Metrics is a page of them, in Prometheus's text format.
type Metrics string

// Scrape fetches the metrics from whatever dial connects to.
func Scrape(dial func() (net.Conn, error), limit time.Duration) (Metrics, error) {
	client := http.Client{Timeout: limit, Transport: &http.Transport{
		DisableKeepAlives: true,
		DialContext:       func(context.Context, string, string) (net.Conn, error) { return dial() },
	}}
	response, err := client.Get("http://localhost/metrics")
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return "", fmt.Errorf("metrics: %s", response.Status)
	}
	page, err := io.ReadAll(response.Body)
	return Metrics(page), err
}

// Sum adds the series of that name which have all the labels, each written as `on="card"` or just
// `"card"`. It is an error if there is none, so that a misspelt name cannot pass for zero.
func (m Metrics) Sum(name string, labels ...string) (sum float64, err error) {
	err = fmt.Errorf("no metric %s%v", name, labels)
	for line := range strings.Lines(string(m)) {
		series, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		lacks := func(label string) bool { return !strings.Contains(series, label) }
		got, _, _ := strings.Cut(series, "{")
		if got != name || slices.ContainsFunc(labels, lacks) {
			continue
		}
		var v float64
		if v, err = strconv.ParseFloat(value, 64); err != nil {
			return 0, err
		}
		sum += v
	}
	return sum, err
}
