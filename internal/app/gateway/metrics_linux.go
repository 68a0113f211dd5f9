package gateway

import (
	"log/slog"
	"net"
	"net/http"
	"net/netip"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"golang.org/x/net/netutil"
)

// Scrapers cannot take the descriptors that connections need, or keep their own for long.
const (
	maxScrapers = 16
	scrapeTime  = 10 * time.Second
)

type metricsServer struct {
	at     netip.AddrPort
	server *http.Server
}

func (g *gateway) openMetrics(at netip.AddrPort) error {
	network := "tcp"
	if !at.IsValid() {
		return nil
	}
	if at.Addr().Is4() {
		network = "tcp4" // or 0.0.0.0 would take IPv6 too
	}
	l, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(at))
	if err != nil {
		return listenError("metrics", at, err)
	}
	at = netip.AddrPortFrom(at.Addr(), uint16(l.Addr().(*net.TCPAddr).Port))
	g.policy.Listeners = append(g.policy.Listeners, at)

	registry := prometheus.NewRegistry()
	registry.MustRegister(prometheus.CollectorFunc(g.collect), collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError}))
	server := &http.Server{
		Handler: mux, ReadTimeout: scrapeTime, WriteTimeout: scrapeTime, MaxHeaderBytes: 8 << 10,
		ErrorLog: slog.NewLogLogger(g.log.Handler(), slog.LevelWarn),
	}
	g.metrics = &metricsServer{at, server}
	go func() { _ = server.Serve(netutil.LimitListener(l, maxScrapers)) }() // until it is closed
	return nil
}

func (m *metricsServer) address() string {
	if m == nil {
		return "off"
	}
	return m.at.String()
}

func (m *metricsServer) close() { _ = m.server.Close() }
