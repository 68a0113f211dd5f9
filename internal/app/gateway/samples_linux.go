package gateway

import (
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/perigee-hdl/perigee/internal/app/gateway/guard"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// sample is a counter if its name ends in _total, and else a gauge.
type sample struct {
	name, help string
	value      float64
	labels     []string // names and values, in turn
}

type samples []sample

func (s *samples) add(name, help string, value uint64, labels ...string) {
	*s = append(*s, sample{name, help, float64(value), labels})
}

func (s *samples) addSeconds(name, help string, value time.Duration, labels ...string) {
	*s = append(*s, sample{name, help, value.Seconds(), labels})
}

func oneIf(holds bool) uint64 {
	if holds {
		return 1
	}
	return 0
}

func (g *gateway) collect(out chan<- prometheus.Metric) {
	for _, s := range g.snapshot() {
		kind, labels := prometheus.GaugeValue, prometheus.Labels{}
		if strings.HasSuffix(s.name, "_total") {
			kind = prometheus.CounterValue
		}
		for i := 0; i < len(s.labels); i += 2 {
			labels[s.labels[i]] = s.labels[i+1]
		}
		out <- prometheus.MustNewConstMetric(prometheus.NewDesc("perigee_"+s.name, s.help, nil, labels), kind, s.value)
	}
}

// snapshot gives every series from the start, so that a first failure shows as an increase.
func (g *gateway) snapshot() (s samples) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, p := range g.peers {
		s.addPeer(p)
	}
	for why := range refusals {
		s.add("gateway_refusals_total", "Connections refused.", g.counts.refused[why].Total, "reason", why.String())
	}
	for in, n := range map[string]uint64{
		"accept": g.counts.acceptErrors.Total, "tun": g.counts.tunErrors.Total,
		"model": g.counts.modelErrors.Total, "log": g.droppedLines(), "bypass": g.counts.bypassErrors.Total,
	} {
		s.add("gateway_errors_total", "Failures of accept, of TUN writes, of the model and of bypass, and log lines dropped.", n, "in", in)
	}
	s.add("gateway_held_bytes", "Data that waits for room in a ground socket.", uint64(g.counts.held))
	s.add("gateway_memory_limit_bytes", "The bound of the endpoint's buffers.", uint64(g.config.Limits.Memory))
	s.add("gateway_passed_packets_total", "Packets steered to the gateway that it passed on as plain traffic.", g.counts.passedOn)
	for result, n := range map[string]uint64{"applied": g.counts.reloads, "failed": g.counts.failedReloads} {
		s.add("gateway_reloads_total", "Reloads of the configuration.", n, "result", result)
	}
	s.add("gateway_last_reload_failed", "1 if the last reload changed nothing, because of an error.", oneIf(g.counts.lastReloadFailed))
	s.addDevice(g.device)
	stats := g.engine.Stats()
	stats.MaxConn = g.config.Limits.Connections
	stats.Foreign += g.counts.strangersPackets
	s.addEndpoint(stats)
	return s
}

func (s *samples) addPeer(p *peer) {
	s.add("gateway_connections", "Connections that are open.", uint64(p.open), "peer", p.Name)
	for side := range sides {
		s.add("gateway_connections_total", "Connections begun.", p.begun[side], "peer", p.Name, "from", side.String())
		s.add("gateway_octets_total", "Octets of data relayed.", p.octets[side], "peer", p.Name, "to", side.String())
	}
	for why := range endings {
		s.add("gateway_connections_ended_total", "Connections ended.", p.ended[why], "peer", p.Name, "why", why.String())
	}
	for event := range peerEvents {
		s.add("gateway_peer_events_total", "Changes in a peer, or in the path to it.", p.events[event], "peer", p.Name, "event", event.String())
	}
	s.add("gateway_peer_up", "0 while the peer's gateway is taken for down.", oneIf(!p.reportedDown), "peer", p.Name)
	s.add("gateway_bypassed_connections_total", "Connections that went by plain TCP.", p.bypassed.Total, "peer", p.Name)
	s.add("gateway_bypassed_octets_total", "Octets of data relayed by plain TCP.", p.bypassedOctets, "peer", p.Name)
	s.add("gateway_path_mtu_bytes", "The longest packet that is sent to the peer.", uint64(p.route.PathMTU), "peer", p.Name)
	s.add("gateway_compression_blocked", "1 while the path loses compressed headers.", oneIf(p.route.CompressionBlocked), "peer", p.Name)
	s.add("gateway_estimated_rate_bits_per_second", "The rate to the peer, as adaptive control has measured it.", p.route.EstimatedRate, "peer", p.Name)
	s.addSeconds("gateway_base_rtt_seconds", "The round trip with no queue, as adaptive control has measured it.", p.route.BaseRTT, "peer", p.Name)
}

func (s *samples) addDevice(d *guard.Device) {
	for _, state := range []guard.State{guard.Software, guard.Checked, guard.Unchecked, guard.Failed} {
		s.add("device_state", "Where the blocks run: 1 for the present state.", oneIf(state == d.State()), "state", string(state))
	}
	for name, n := range d.Requests() {
		for on, n := range map[string]uint64{"card": n.Card, "software": n.Software} {
			s.add("device_requests_total", "Requests to a block. A checked one runs on both.", n, "block", name, "on", on)
		}
	}
}

func (s *samples) addEndpoint(e engine.Stats) {
	s.add("gateway_memory_bytes", "The endpoint's buffers in use.", uint64(e.Memory))
	s.add("gateway_slow_readers", "Connections whose window is held to their reader's rate.", uint64(e.SlowReaders))
	s.add("gateway_slow_readers_total", "Connections whose window has been held to their reader's rate.", e.SlowReadersSeen)

	s.add("tcp_active_opens_total", "MIB-II tcpActiveOpens.", e.ActiveOpens)
	s.add("tcp_passive_opens_total", "MIB-II tcpPassiveOpens.", e.PassiveOpens)
	s.add("tcp_attempt_fails_total", "MIB-II tcpAttemptFails.", e.AttemptFails)
	s.add("tcp_estab_resets_total", "MIB-II tcpEstabResets.", e.EstabResets)
	s.add("tcp_in_segs_total", "MIB-II tcpInSegs.", e.InSegs)
	s.add("tcp_in_errs_total", "MIB-II tcpInErrs.", e.InErrs)
	s.add("tcp_out_segs_total", "MIB-II tcpOutSegs.", e.OutSegs)
	s.add("tcp_retrans_segs_total", "MIB-II tcpRetransSegs.", e.RetransSegs)
	s.add("tcp_out_rsts_total", "MIB-II tcpOutRsts.", e.OutRsts)
	s.add("tcp_curr_estab", "MIB-II tcpCurrEstab.", uint64(e.CurrEstab))
	s.add("tcp_max_conn", "MIB-II tcpMaxConn.", uint64(e.MaxConn))

	s.add("scps_headers_sent_total", "Compressed headers sent.", e.HeadersSent)
	s.add("scps_headers_received_total", "Compressed headers received.", e.HeadersReceived)
	s.add("scps_headers_failed_total", "Compressed headers that could not be restored.", e.HeadersFailed)
	s.add("scps_contexts", "Compression contexts in use.", uint64(e.Contexts))
	s.add("scps_uncompressed_connections_total", "Connections that found no context or connection ID.", e.Uncompressed)
	s.add("scps_snacks_sent_total", "SNACK options sent.", e.SNACKsSent)
	s.add("scps_snacks_received_total", "SNACK options received.", e.SNACKsReceived)
	s.add("scps_timeouts_total", "Retransmission timeouts.", e.Timeouts)
	s.add("scps_in_octets_total", "Octets of IP packets received.", e.InOctets)
	s.add("scps_out_octets_total", "Octets of IP packets sent.", e.OutOctets)
	s.add("scps_first_octets_total", "Octets of data sent for the first time.", e.FirstOctets)
	s.add("scps_resent_octets_total", "Octets of data sent again.", e.ResentOctets)
	s.add("scps_received_octets_total", "Octets of data received in order.", e.ReceivedOctets)
	s.add("scps_foreign_packets_total", "Packets that are not from a peer to the endpoint.", e.Foreign)
	s.add("scps_no_room_segments_total", "Segments dropped for want of memory.", e.NoRoom)
	s.add("scps_icmp_errors_total", "ICMP errors received.", e.ICMPErrors)
}
